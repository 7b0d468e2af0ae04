// Where the tape comes from: this file, or the server that sent it.

/** @typedef {import('run.js').Run} Run */

const [POLL_MILLISECONDS, RETRY_MILLISECONDS] = [100, 2000];
/** A reply this large may have been cut short, with more waiting. */
const LARGE_REPLY = 4 << 20;

/** @param {number} milliseconds */
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

/** @param {string} base64 */
async function unpack(base64) {
  const packed = await (await fetch(`data:application/octet-stream;base64,${base64}`)).blob();
  const stream = new Response(packed).body;
  const unpacked = stream && stream.pipeThrough(new window.DecompressionStream('deflate'));
  return new Uint8Array(await new Response(unpacked).arrayBuffer());
}

/** @param {string} edition @param {number} from */
async function ask(edition, from) {
  try {
    const reply = await fetch(`tape?edition=${edition}&from=${from}`);
    const bytes = new Uint8Array(await reply.arrayBuffer());
    return reply.ok ? { edition: reply.headers.get('Tape-Edition') || '', bytes } : null;
  } catch (error) {
    return null;
  }
}

/**
 * Feeds the run until it has ended. A live page then waits for the next.
 * @param {Run} run @param {(reachable: boolean) => void} onNews
 */
export async function follow(run, onNews) {
  const embedded = document.getElementById('tape');
  if (embedded) {
    run.append(await unpack(embedded.textContent || ''));
    return onNews(true);
  }
  for (let edition = ''; !run.ended || run.header.live;) {
    const reply = await ask(edition, run.size);
    if (!reply) {
      if (!run.ended) onNews(false);
      await pause(RETRY_MILLISECONDS);
      continue;
    }
    if (run.size && reply.edition !== edition) return location.reload();
    edition = reply.edition;
    run.append(reply.bytes);
    if (reply.bytes.length || !run.ended) onNews(true);
    if (reply.bytes.length < LARGE_REPLY) await pause(POLL_MILLISECONDS);
  }
}
