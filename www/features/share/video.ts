import { BufferTarget, CanvasSource, getFirstEncodableVideoCodec, Mp4OutputFormat, Output } from "mediabunny";
import type { FilmFormat } from "./pictures";

const FRAMES_A_SECOND = 30;
const BITS_A_SECOND = 4e6;

export const video: FilmFormat = {
  pixels: 1440,
  framesASecond: FRAMES_A_SECOND,
  async open(canvas) {
    // H.264 comes first, because slide programs play it.
    const codec = await getFirstEncodableVideoCodec(["avc", "vp9", "av1"], {
      width: canvas.width,
      height: canvas.height,
    });
    if (!codec) throw new Error("This browser can’t make a video here. Save a GIF instead.");
    const output = new Output({
      format: new Mp4OutputFormat({ fastStart: "in-memory" }),
      target: new BufferTarget(),
    });
    const source = new CanvasSource(canvas, { codec, bitrate: BITS_A_SECOND });
    output.addVideoTrack(source, { frameRate: FRAMES_A_SECOND });
    await output.start();
    return {
      add: (_, index) => source.add(index / FRAMES_A_SECOND, 1 / FRAMES_A_SECOND),
      async finish() {
        await output.finalize();
        return new Blob([output.target.buffer ?? ""], { type: "video/mp4" });
      },
      close: async () => (output.state === "started" ? output.cancel() : undefined),
    };
  },
};
