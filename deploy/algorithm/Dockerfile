# Debian with PACKAGES, such as a compiler or Python, and all of IMAGE that Debian lacks.
# deploy/with-algorithm builds it. Disperse is not compiled again.
ARG BASE=debian:bookworm-slim
ARG IMAGE=disperse

FROM ${IMAGE} AS disperse

FROM ${BASE}
ARG PACKAGES
RUN apt-get update -qq -o Acquire::Languages=none \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
      -o Dpkg::Options::=--force-unsafe-io ${PACKAGES} \
 && apt-get clean && rm -r /var/lib/apt/lists
COPY --from=disperse / /disperse
# A plain COPY would replace Debian's tools with BusyBox's, and its /bin and /lib are links.
RUN tar -C /disperse -c . | tar -C / -x --skip-old-files --keep-directory-symlink && rm -r /disperse
USER 7400:7400
CMD ["disperse", "--help"]
