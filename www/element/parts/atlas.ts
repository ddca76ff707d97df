// What is drawn with a country: the land around it, its inner borders, and its towns.
import type { Info, Town } from "../../generated/types";
import type { Point, Projection } from "../../ui/projection";

/** Of a town's name, in pixels. */
export const NAME_SIZE = 11.5;
/** A letter's usual width, as a share of its size. */
const LETTER = 0.58;
/** There is one name for each so many square pixels of map. */
const PIXELS_A_NAME = 9000;
/** A pointer this many pixels from a town is on it. */
const REACH = 22;

type Box = [left: number, top: number, right: number, bottom: number];

export interface TownLabel {
  town: Town;
  dot: Point;
  /** Where its name's text is anchored, and by which end. */
  at: Point;
  anchor: "start" | "end";
  box: Box;
}

const meet = (a: Box, b: Box) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** The town of the first cases, then the largest towns whose names have room. */
export function townLabels({ towns, origin }: Info, map: Projection): TownLabel[] {
  const labels: TownLabel[] = [];
  const most = Math.max(3, (map.width * map.height) / PIXELS_A_NAME);
  // The zoom buttons and the scale bar.
  const corners: Box[] = [
    [map.width - 38, 0, map.width, 64],
    [0, map.height - 30, 90, map.height],
  ];
  const fits = (box: Box, town: Town) =>
    (town === origin || !corners.some((corner) => meet(corner, box))) &&
    box[0] >= 0 &&
    box[1] >= 0 &&
    box[2] <= map.width &&
    box[3] <= map.height &&
    !labels.some((label) => meet(label.box, box));
  for (const town of origin ? [origin, ...towns.filter(({ index }) => index !== origin.index)] : towns) {
    if (labels.length >= most) break;
    const [x, y] = map.pixel(town.point);
    const gap = town === origin ? 9 : 5;
    const [length, top, bottom] = [gap + 3 + LETTER * NAME_SIZE * town.name.length, y - 10, y + 10];
    const sides: TownLabel[] = [
      { town, dot: [x, y], at: [x + gap, y], anchor: "start", box: [x - 8, top, x + length, bottom] },
      { town, dot: [x, y], at: [x - gap, y], anchor: "end", box: [x - length, top, x + 8, bottom] },
    ];
    labels.push(...sides.filter(({ box }) => fits(box, town)).slice(0, 1));
  }
  return labels;
}

/** The town under the pointer. One that is named on the map comes first. */
export function townAt(info: Info, map: Projection, point: Point): Town | undefined {
  const [x, y] = map.pixel(point);
  const named = townLabels(info, map).find(({ box }) => meet(box, [x, y, x, y]));
  const away = ({ point: [east, north] }: Town) => map.length(Math.hypot(east - point[0], north - point[1]));
  return named?.town ?? info.towns.filter((town) => away(town) < REACH).sort((a, b) => away(a) - away(b))[0];
}

const closed = (rings: Point[][], map: Projection) => rings.map((ring) => `${map.path(ring)}Z`).join("");

/** SVG paths of a mesh's lines, and of the land nearby. */
export function outlines({ atlas, curves, districts }: Info, map: Projection) {
  const coasts = curves.filter(({ closed }) => closed).map(({ points }) => points);
  const inner = districts.length > 1 ? districts.flatMap(({ rings }) => rings) : [];
  return {
    around: closed(atlas?.around ?? [], map),
    coast: closed(coasts, map),
    frontiers: closed(atlas?.frontiers ?? [], map),
    districts: atlas ? atlas.borders.map((line) => map.path(line)).join("") : closed(inner, map),
  };
}
