// Small copies of the maps, which choose the large one.
import { html, type PropertyDeclarations } from "lit";
import type { Frame, Info } from "../../generated/types";
import { define, Part } from "./part";
import { mapTitle } from "./titles";

class SmallMaps extends Part {
  static override properties: PropertyDeclarations = { chosen: { attribute: false } };
  declare chosen: number;

  protected draw(info: Info, frame: Frame): unknown {
    const choose = (pick: number) => {
      this.scene.player.setDisplay({ pick });
      this.scene.redraw();
    };
    return html`<div role="group" aria-label="Which map">${frame.panels.map(
      ({ key }, index) =>
        html`<button type="button" aria-pressed=${index === this.chosen} title=${mapTitle(info, key)} @click=${() => choose(index)}>
          <canvas data-map=${key}></canvas><span>${mapTitle(info, key)}</span>
        </button>`,
    )}</div>`;
  }

  protected override updated(): void {
    for (const [index, canvas] of [...this.querySelectorAll("canvas")].entries()) {
      const pixels = this.scene.player.pictures[index];
      if (!pixels) continue;
      const image = new ImageData(new Uint8ClampedArray(pixels[0].buffer), pixels[1]);
      if (canvas.width !== image.width || canvas.height !== image.height)
        [canvas.width, canvas.height] = [image.width, image.height];
      canvas.getContext("2d")?.putImageData(image, 0, 0);
    }
  }
}

define("epifield-small-maps", SmallMaps);
