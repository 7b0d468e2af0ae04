// What browsers have, and TypeScript 4.8 does not know yet.
interface CanvasPath {
  roundRect(x: number, y: number, width: number, height: number, radius: number): void;
}
interface Window {
  DecompressionStream: new (format: string) => TransformStream<Uint8Array, Uint8Array>;
}
