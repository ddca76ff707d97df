// The figures at the pointer: a town's people, or each map's value.
import { html, nothing } from "lit";
import type { Frame, Info, TownFigures } from "../../generated/types";
import { number, withUnit } from "../../ui/format";
import type { Point, Projection } from "../../ui/projection";
import { clock, timeWord } from "../time";
import { panelTitle, panelUnit } from "./titles";

function degrees([longitude, latitude]: Point): string {
  return `${Math.abs(latitude).toFixed(2)}° ${latitude < 0 ? "S" : "N"}, ${Math.abs(longitude).toFixed(2)}° ${longitude < 0 ? "W" : "E"}`;
}

const row = (label: string | undefined, value: string) =>
  html`<div><span>${label}</span><b>${value}</b></div>`;

function ofTown(info: Info, { index, people, arrival }: TownFigures): unknown {
  const town = [info.origin, ...info.towns].find((town) => town?.index === index);
  if (!town) return undefined;
  const when = arrival === null ? "not yet" : `${timeWord(info).toLowerCase()} ${number(arrival)}`;
  return html`<strong>${town.name}</strong> <small>${number(town.population)} people</small>
    ${people.map((count, c) => row(info.description.compartments[c]?.label, number(Math.round(count))))}
    ${row("Arrived", when)}`;
}

function ofPoint(info: Info, frame: Frame, [x, y]: Point): unknown {
  if (frame.panels.every((panel) => panel.hover === null)) return undefined;
  const names = info.axes.map((axis) => "xyz"[axis]);
  const position =
    info.bounds.length === 1
      ? `x ${number(x)}, ${timeWord(info).toLowerCase()} ${clock(info, frame.t)}`
      : withUnit(`${names[0]} ${number(x)}, ${names[1]} ${number(y)}`, info.document.units?.length);
  return html`<small>${frame.degrees ? degrees(frame.degrees) : position}</small>
    ${frame.panels.map((panel) => row(panelTitle(info, panel), number(panel.hover)))}
    <small>${frame.panels[0] && panelUnit(info, frame.panels[0])}</small>`;
}

export function readout(info: Info, frame: Frame, hover: Point, map: Projection): unknown {
  const figures = (frame.town && ofTown(info, frame.town)) ?? ofPoint(info, frame, hover);
  const [x, y] = map.pixel(hover);
  const across = x > map.width / 2 ? `right:${map.width - x + 14}` : `left:${x + 14}`;
  const up = y > map.height / 2 ? `bottom:${map.height - y + 10}` : `top:${y + 10}`;
  return figures
    ? html`<div class="readout" role="status" .style=${`${across}px;${up}px`}>${figures}</div>`
    : nothing;
}
