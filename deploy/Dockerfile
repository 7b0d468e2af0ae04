# The image of every role: the three programs, their libraries, BusyBox, socat and flock.
# Build it from the top of the repository. Where no image can be pulled, run deploy/base-image first.
ARG BASE=debian:bookworm-slim

# Splits the inputs, so that each slow step below is repeated only when its own have changed.
FROM ${BASE} AS inputs
COPY . /source
RUN /source/scripts/packages build > /package-list && mv /source/deploy /source/scripts /

FROM ${BASE} AS build
COPY --from=inputs /package-list /
RUN apt-get update -qq -o Acquire::Languages=none \
 && DEBIAN_FRONTEND=noninteractive xargs -a /package-list apt-get install -qq -y \
      --no-install-recommends -o Dpkg::Options::=--force-unsafe-io \
      busybox protobuf-compiler socat \
 && apt-get clean && rm -r /var/lib/apt/lists
COPY --from=inputs /source /source
RUN cmake -S /source -B /build -DBUILD_TESTING=OFF \
 && cmake --build /build --parallel "$(nproc)" \
      --target disperse disperse-coordinator disperse-robot
COPY --from=inputs /deploy /deploy
RUN /deploy/gather-root /image /build/bin/disperse /build/bin/disperse-coordinator \
      /build/bin/disperse-robot

FROM scratch
COPY --from=build /image /
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=7400:7400 /image-volumes /
USER 7400:7400
CMD ["disperse", "--help"]
