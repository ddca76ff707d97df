// What a worker does: it holds any number of simulators, each under a number that the page chooses.
import { expose, transfer, transferHandlers } from "comlink";
import { decode, Forecaster, initSync, presetNames, presetText, Simulator, typeset } from "../generated/epifield-wasm";
import type { Edit, Forecast, Frame, Info, Look, Preview } from "../generated/types";
import { keepErrorDetails } from "./errors";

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

const simulators = new Map<number, Simulator>();
let forecaster: Forecaster | undefined;
let memory: WebAssembly.Memory | undefined;

function simulator(id: number): Simulator {
  const found = simulators.get(id);
  if (!found) throw new Error("no scenario is loaded");
  return found;
}

const engine = {
  start(module: WebAssembly.Module): void {
    memory = initSync({ module }).memory;
  },
  bytesInUse: (): number => memory?.buffer.byteLength ?? 0,
  presetNames,
  presetText,
  decode,
  typeset: (json: string): string[][] => typeset(json),

  /** Replaces a simulator, unless the scenario is refused. */
  load(id: number, json: string, nodes?: number): void {
    const loaded = new Simulator(json, nodes);
    engine.free(id);
    simulators.set(id, loaded);
  },
  free(id: number): void {
    simulators.get(id)?.free();
    simulators.delete(id);
  },
  edit: (id: number, edit: Edit): void => simulator(id).edit(JSON.stringify(edit)),
  scenario: (id: number): string => simulator(id).scenario(),

  /** Finishes a replay, or else goes `by` further but not past `limit`, for at most `milliseconds`. */
  advance(id: number, by: number, limit: number, milliseconds: number): boolean {
    const running = simulator(id);
    const [now, goal] = [running.time(), running.goal()];
    return running.advance(goal > now ? goal : Math.min(now + by, limit), milliseconds);
  },

  show(id: number, look: Look, revision: number): Shown {
    const [frame, bitmaps] = simulator(id).frame(JSON.stringify(look)) as [Frame, Shown["bitmaps"]];
    const shown = frame.revision === revision ? { frame, bitmaps } : { frame, bitmaps, info: simulator(id).info() };
    return transfer(shown, bitmaps.filter((bitmap) => bitmap !== null));
  },

  snapshot(id: number, names: string[]): Snapshot {
    const [totals, ...fields] = simulator(id).snapshot() as [Float64Array, ...Float64Array[]];
    const named = <T>(values: ArrayLike<T>) => Object.fromEntries(names.map((name, c) => [name, values[c] as T]));
    const snapshot = { t: simulator(id).time(), totals: named(totals), exited: totals.at(-1) ?? 0, fields: named(fields) };
    return transfer(snapshot, fields.map((field) => field.buffer));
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
};

export type Engine = typeof engine;

keepErrorDetails(transferHandlers);
expose(engine);
