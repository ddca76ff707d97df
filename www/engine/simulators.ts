// A worker holds any number of simulators, each under a number that the page chooses.
import { transfer } from "comlink";
import type * as Bindings from "../generated/epifield-wasm";
import type { Display, Edit, Forecast, Frame, Info, Panel, Preview, Town } from "../generated/types";
import { detailsOf, type Fault, isCrash } from "./errors";

interface Described {
  frame: Frame;
  /** Present if it has changed since the revision that the page knows. */
  info?: Info;
}

/** A still, with each panel's picture. */
export interface Shown extends Described {
  bitmaps: (ImageBitmap | null)[];
}

export type Pixels = [rgba: Uint8Array<ArrayBuffer>, width: number];

/** A frame for the live maps. */
export interface Live extends Described {
  pictures: (Pixels | null)[];
}

/** All that an animation frame asks of the worker. */
export interface Tick {
  edits: Edit[];
  by: number;
  limit: number;
  /** For the solver. */
  milliseconds: number;
  display: Display;
  revision: number;
  /** Pictures that have been shown, to draw the next ones in. */
  spare: Pixels[0][];
}

export interface Ticked extends Live {
  /** Why each edit was refused, if it was. */
  refusals: (Fault | undefined)[];
  /** Why the run could not go on. */
  failure?: Fault;
}

/** The state of a run at one moment. */
export interface Snapshot {
  t: number;
  totals: Record<string, number>;
  exited: number;
  fields: Record<string, Float64Array>;
}

export type Handover = [state: unknown, people: Float64Array];

const simulators = new Map<number, Bindings.Simulator>();
let forecaster: Bindings.Forecaster | undefined;

export function simulator(id: number): Bindings.Simulator {
  const found = simulators.get(id);
  if (!found) throw new Error("no scenario is loaded");
  return found;
}

function free(id: number): void {
  simulators.get(id)?.free();
  simulators.delete(id);
}

function edit(id: number, { kind, ...fields }: Edit): void {
  simulator(id).edit(JSON.stringify(Object.keys(fields).length ? { [kind]: fields } : kind));
}

/** Finishes a replay, or else goes `by` further but not past `limit`, for at most `milliseconds`. */
function advance(id: number, by: number, limit: number, milliseconds: number): boolean {
  const running = simulator(id);
  const [now, goal] = [running.time(), running.goal()];
  return running.advance(goal > now ? goal : Math.min(now + by, limit), milliseconds);
}

function describe(id: number, frame: Frame, revision: number): Described {
  const info =
    frame.revision === revision ? undefined : simulator(id).info(revision < 0 ? undefined : revision);
  return { frame, info: info && { ...info, document: JSON.parse(info.document) } };
}

function show(id: number, display: Display, revision: number): Shown {
  const [frame, bitmaps] = simulator(id).frame(JSON.stringify(display)) as [Frame, Shown["bitmaps"]];
  return transfer(
    { ...describe(id, frame, revision), bitmaps },
    bitmaps.filter((bitmap) => bitmap !== null),
  );
}

function live(id: number, display: Display, revision: number, spare: Tick["spare"] = []): Live {
  const [frame, pictures] = simulator(id).frame(JSON.stringify(display), spare) as [Frame, Live["pictures"]];
  return transfer(
    { ...describe(id, frame, revision), pictures },
    pictures.flatMap((pixels) => (pixels ? [pixels[0].buffer] : [])),
  );
}

function refusalOf(work: () => unknown): Fault | undefined {
  try {
    work();
    return undefined;
  } catch (thrown) {
    if (isCrash(thrown)) throw thrown;
    return detailsOf(thrown);
  }
}

function tick(id: number, { edits, by, limit, milliseconds, display, revision, spare }: Tick): Ticked {
  const refusals = edits.map((each) => refusalOf(() => edit(id, each)));
  const failure = refusalOf(() => advance(id, by, limit, milliseconds));
  return Object.assign(live(id, display, revision, spare), { refusals, failure });
}

type Module = Omit<typeof Bindings, "default" | "initSync"> & {
  initSync(options: { module: WebAssembly.Module }): unknown;
};

export const engineOf = ({ Simulator, Forecaster, initSync, ...text }: Module) => ({
  start(module: WebAssembly.Module): void {
    initSync({ module });
  },
  provideCountryFile: text.provideCountryFile,
  presetNames: text.presetNames,
  checkPreset: text.checkPreset,
  decode: text.decode,
  normalise: text.normalise,
  typeset: (json: string): string[][] => text.typeset(json),
  substitute: (formulas: string[], name: string, replacement: string): string[] =>
    formulas.map((formula) => text.substitute(formula, name, replacement)),

  /** Replaces a simulator, unless the scenario is refused. */
  load(id: number, json: string, nodes?: number): void {
    const loaded = new Simulator(json, nodes);
    free(id);
    simulators.set(id, loaded);
  },
  free,
  edit,
  checkpoint: (id: number): string => simulator(id).checkpoint(),
  scenario: (id: number): string => simulator(id).scenario(),
  undoHistory: (id: number): string => simulator(id).undoHistory(),
  /** A history that is refused, perhaps one of another version, costs only its own steps. */
  restoreUndo(id: number, json: string): void {
    refusalOf(() => edit(id, { kind: "undoHistory", json }));
  },
  vtk: (id: number): string => simulator(id).vtk(),
  /** On a projected map, the longitude and latitude of each node in turn. */
  degrees: (id: number): Float64Array | undefined => simulator(id).degrees(),
  /** A mesh's area, a node far from its boundary, and whether it came from degrees. */
  survey: (id: number): { area: number; inland: number[]; projected: boolean } => simulator(id).survey(),
  /** The towns that best match the start of a name. With none, the largest. */
  findTowns: (id: number, query: string): Town[] => simulator(id).findTowns(query),
  advance,
  show,
  live,
  tick,

  paintValues(
    id: number,
    values: Float64Array,
    color: string,
    display: Display,
  ): { panel: Panel; bitmap: ImageBitmap | null } {
    const [panel, bitmap] = simulator(id).paintValues(values, color, JSON.stringify(display));
    return transfer({ panel, bitmap }, bitmap ? [bitmap] : []);
  },

  snapshot(id: number, names: string[]): Snapshot {
    const [totals, ...fields] = simulator(id).snapshot() as [Float64Array, ...Float64Array[]];
    const named = <T>(values: ArrayLike<T>) =>
      Object.fromEntries(names.map((name, c) => [name, values[c] as T]));
    const snapshot = {
      t: simulator(id).time(),
      totals: named(totals),
      exited: totals.at(-1) ?? 0,
      fields: named(fields),
    };
    return transfer(
      snapshot,
      fields.map((field) => field.buffer),
    );
  },

  thresholdSettings: (
    id: number,
    compartment: number,
    node: number,
    levels: number[],
  ): ([string, number] | null)[] =>
    levels.map((level) => simulator(id).thresholdSetting(compartment, node, level)),

  handover(id: number, preview: Preview | null): Handover {
    const handover = simulator(id).handover(JSON.stringify(preview)) as Handover;
    return transfer(handover, [handover[1].buffer]);
  },

  forecast([state, people]: Handover, milliseconds: number): Forecast {
    forecaster ??= new Forecaster();
    return forecaster.forecast(state, people, milliseconds);
  },
});

export type Engine = ReturnType<typeof engineOf>;
