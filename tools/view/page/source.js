// Where a tape comes from: this file, or the server that sent it.
import { wait } from 'server.js';

const [POLL_MILLISECONDS, RETRY_MILLISECONDS] = [100, 2000];

/** @param {string} base64 */
export async function unpack(base64) {
  const packed = await (await fetch(`data:application/octet-stream;base64,${base64}`)).blob();
  const stream = new Response(packed).body;
  const unpacked = stream && stream.pipeThrough(new window.DecompressionStream('deflate'));
  return new Uint8Array(await new Response(unpacked).arrayBuffer());
}

/** @param {string} address @param {string} edition @param {number} from */
async function ask(address, edition, from) {
  try {
    const reply = await fetch(`${address}&edition=${edition}&from=${from}`);
    const bytes = new Uint8Array(await reply.arrayBuffer());
    const hasMore = reply.headers.has('Tape-Has-More');
    return reply.ok ? { edition: reply.headers.get('Tape-Edition') || '', bytes, hasMore } : null;
  } catch (error) {
    return null;
  }
}

/**
 * Feeds the run until it has ended. A live page then waits for the next, and returns true when
 * the tape has started afresh.
 * @param {import('run.js').Run} run @param {string} address @param {AbortSignal} signal
 * @param {(reachable: boolean) => void} onNews
 */
export async function follow(run, address, signal, onNews) {
  for (let edition = ''; !signal.aborted && (!run.ended || run.header.live);) {
    const reply = await ask(address, edition, run.size);
    if (signal.aborted) break;
    if (!reply) {
      if (!run.ended) onNews(false);
      await wait(RETRY_MILLISECONDS);
      continue;
    }
    if (run.size && reply.edition !== edition) return true;
    edition = reply.edition;
    run.append(reply.bytes);
    if (reply.bytes.length || !run.ended) onNews(true);
    if (!reply.hasMore) await wait(POLL_MILLISECONDS);
  }
  return false;
}
