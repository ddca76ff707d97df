import { applyPalette, GIFEncoder, quantize } from "gifenc";
import type { FilmFormat } from "./pictures";

const FRAMES_A_SECOND = 10;
/** Every frame has the colour bars in it, so one palette does for many frames. */
const FRAMES_A_PALETTE = 10;

export const gif: FilmFormat = {
  pixels: 800,
  framesASecond: FRAMES_A_SECOND,
  async open({ width, height }) {
    const file = GIFEncoder();
    let palette: number[][] = [];
    return {
      async add(context, index) {
        const { data } = context.getImageData(0, 0, width, height);
        // The last entry is for the border, which may open between palettes.
        if (index % FRAMES_A_PALETTE === 0) palette = [...quantize(data, 255), [245, 163, 0]];
        file.writeFrame(applyPalette(data, palette), width, height, {
          palette,
          delay: 1000 / FRAMES_A_SECOND,
        });
      },
      async finish() {
        file.finish();
        return new Blob([file.bytes()], { type: "image/gif" });
      },
    };
  },
};
