// What every worker does: it holds any number of simulators, each under a number that the page chooses.
import { transfer } from "comlink";
import type * as Bindings from "../generated/epifield-wasm";
import type { Edit, Forecast, Frame, Info, Look, Panel, Preview } from "../generated/types";

/** A frame, with each panel's picture. */
export interface Shown {
  frame: Frame;
  bitmaps: (ImageBitmap | null)[];
  /** Present if it has changed since the revision that the page knows. */
  info?: Info;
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

type Module = Pick<
  typeof Bindings,
  "Simulator" | "Forecaster" | "decode" | "presetNames" | "presetText" | "typeset"
> & {
  initSync(options: { module: WebAssembly.Module }): unknown;
};

export const engineOf = ({
  Simulator,
  Forecaster,
  initSync,
  decode,
  presetNames,
  presetText,
  typeset,
}: Module) => ({
  start(module: WebAssembly.Module): void {
    initSync({ module });
  },
  presetNames: (): string[] => presetNames(),
  presetText,
  decode,
  typeset: (json: string): string[][] => typeset(json),

  /** Replaces a simulator, unless the scenario is refused. */
  load(id: number, json: string, nodes?: number): void {
    const loaded = new Simulator(json, nodes);
    free(id);
    simulators.set(id, loaded);
  },
  free,
  edit(id: number, { kind, ...fields }: Edit): void {
    simulator(id).edit(JSON.stringify(Object.keys(fields).length ? { [kind]: fields } : kind));
  },
  checkpoint: (id: number): string => simulator(id).checkpoint(),
  scenario: (id: number): string => simulator(id).scenario(),

  /** Finishes a replay, or else goes `by` further but not past `limit`, for at most `milliseconds`. */
  advance(id: number, by: number, limit: number, milliseconds: number): boolean {
    const running = simulator(id);
    const [now, goal] = [running.time(), running.goal()];
    return running.advance(goal > now ? goal : Math.min(now + by, limit), milliseconds);
  },

  show(id: number, look: Look, revision: number): Shown {
    const [frame, bitmaps] = simulator(id).frame(JSON.stringify(look)) as [Frame, Shown["bitmaps"]];
    const info =
      frame.revision === revision ? undefined : simulator(id).info(revision < 0 ? undefined : revision);
    const shown = { frame, bitmaps, info: info && { ...info, document: JSON.parse(info.document) } };
    return transfer(
      shown,
      bitmaps.filter((bitmap) => bitmap !== null),
    );
  },

  paintValues(
    id: number,
    values: Float64Array,
    color: string,
    look: Look,
  ): { panel: Panel; bitmap: ImageBitmap | null } {
    const [panel, bitmap] = simulator(id).paintValues(values, color, JSON.stringify(look));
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

  thresholdSetting: (id: number, compartment: number, node: number, level: number): [string, number] | null =>
    simulator(id).thresholdSetting(compartment, node, level),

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
