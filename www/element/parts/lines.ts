// Values along a line: an interval itself, or a section dragged across a map.
import { html, nothing } from "lit";
import type { Frame, Info, Panel } from "../../generated/types";
import { clamp, number, withUnit } from "../../ui/format";
import { iconButton } from "../../ui/icons";
import { type Axes, axes, evenly, key, line, path, plot } from "../../ui/plot";
import { define, Part } from "./part";
import { signoriniBorders } from "./profile";
import { highest, thresholdHandle } from "./threshold";
import { panelTitle } from "./titles";

/** The length in pixels of an end's threshold line. */
const STUB = 130;

class Lines extends Part {
  protected override follow(): void {
    this.requestUpdate();
  }

  protected draw(info: Info, frame: Frame): unknown {
    const { player } = this.scene;
    const interval = info.bounds.length === 1;
    const [[x0, y0], [x1, y1]] = player.view.section ?? [
      [0, 0],
      [1, 0],
    ];
    const xs = interval ? (info.bounds[0] ?? [0, 1]) : [0, Math.hypot(x1 - x0, y1 - y0)];
    const panels = frame.panels.filter((panel) => panel.line.length > 0 && panel.role !== "difference");
    const borders = interval ? signoriniBorders(frame) : [];
    const low = Math.min(...panels.map(({ range }) => range[0]));
    const high = highest(
      borders,
      Math.max(...panels.map(({ range, extremes }) => Math.max(range[1], extremes[1] ?? 0))),
    );
    const height = this.scene.plotHeight * (interval ? 1.15 : 0.8);
    const grid = axes(
      this.width,
      height,
      xs,
      [low, high],
      panels.every(({ log }) => log) ? "y" : "",
      this.scene.em,
    );
    const hover = (event: PointerEvent) => {
      const pixel = event.clientX - (event.currentTarget as HTMLElement).getBoundingClientRect().left;
      if (interval) player.setDisplay({ hover: [grid.x.invert(clamp(pixel, grid.box[0], grid.box[2])), 0] });
    };
    const at = interval ? player.display.hover?.[0] : undefined;
    const unit = info.document.units?.length ?? "";
    const label = (panel: Panel) =>
      html`${panelTitle(info, panel)} ${at === undefined ? nothing : html`<b>${number(panel.hover)}</b>`}`;
    const kind = (panel: Panel) => (panel.role === "pinned" ? "pinned" : "");
    return html`
      <h2>
        ${interval ? "Density now" : "Along the section"} <small>${info.document.units?.density ?? nothing} ${at === undefined ? nothing : withUnit(`at x = ${number(at)}`, unit)}</small>
        ${interval ? nothing : iconButton("close", "Remove the section", () => player.changeView({ section: null }))}
      </h2>
      <div class="legend">${panels.map((panel) => key(panel.color, label(panel), kind(panel)))}</div>
      <div class="canvas" @pointermove=${hover} @pointerleave=${() => player.setDisplay({ hover: null })}>
        ${
          this.width && panels.length
            ? html`${plot(grid, "Densities along a line", unit, [
                at === undefined
                  ? nothing
                  : line(`M${grid.x(at)} ${grid.box[1]}V${grid.box[3]}`, "var(--rule)", "level"),
                panels.map((panel) =>
                  line(path(grid, evenly(xs, panel.line.length), panel.line), panel.color, kind(panel)),
                ),
                borders.map((border) =>
                  line(
                    stub(grid, info, border.curve, border.thresholds[0]),
                    border.outflow[0] ? "var(--open)" : "var(--ink)",
                    border.outflow[0] ? "thick" : "level",
                  ),
                ),
              ])}
              ${borders.map((border) => thresholdHandle(this.scene, info, border, grid, stub(grid, info, border.curve, border.thresholds[0]), [grid.x(info.curves[border.curve]?.points[0]?.[0] ?? 0)]))}`
            : nothing
        }
      </div>`;
  }
}

function stub({ x, y }: Axes, info: Info, curve: number, level: number | null | undefined): string {
  const { points, normals } = info.curves[curve] ?? {};
  return `M${x(points?.[0]?.[0] ?? 0)} ${y(level ?? 0)}h${-STUB * (normals?.[0]?.[0] ?? 0)}`;
}

define("epifield-lines", Lines);
