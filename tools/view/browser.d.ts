// What browsers have, and TypeScript 4.8 does not know yet.
interface CanvasPath {
  roundRect(x: number, y: number, width: number, height: number, radius: number): void;
}
interface Window {
  DecompressionStream: new (format: string) => TransformStream<Uint8Array, Uint8Array>;
}
interface EncodedVideoChunk {
  type: 'key' | 'delta';
  byteLength: number;
  copyTo(bytes: Uint8Array): void;
}
interface VideoDecoderConfig {
  description?: ArrayBuffer;
  colorSpace?: VideoColorSpaceInit;
}
declare class VideoFrame {
  constructor(source: HTMLCanvasElement, times: { timestamp: number; duration: number });
  close(): void;
}
declare class VideoEncoder {
  static isConfigSupported(config: object): Promise<{ supported: boolean }>;
  constructor(callbacks: {
    output(chunk: EncodedVideoChunk, about?: { decoderConfig?: VideoDecoderConfig }): void;
    error(error: Error): void;
  });
  state: 'unconfigured' | 'configured' | 'closed';
  encodeQueueSize: number;
  ondequeue: () => void;
  configure(config: object): void;
  encode(frame: VideoFrame, options: { keyFrame: boolean }): void;
  flush(): Promise<void>;
  close(): void;
}
