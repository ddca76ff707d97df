// The element's interface, as the npm package publishes it. docs/element.md describes it.

/** The clock and the totals. */
export interface Totals {
  t: number;
  /** Each compartment's integral. */
  totals: Record<string, number>;
  /** The net amount that has crossed the boundary. */
  exited: number;
}

/** The state of a run at one moment. */
export interface Snapshot extends Totals {
  /** Each compartment's density at every node. */
  fields: Record<string, Float64Array>;
}

export interface EpifieldEventMap {
  load: CustomEvent<null>;
  play: CustomEvent<null>;
  pause: CustomEvent<null>;
  ended: CustomEvent<null>;
  timeupdate: CustomEvent<Totals>;
  /** It has a name and a value when a parameter changed. */
  change: CustomEvent<{ name?: string; value?: number }>;
  error: CustomEvent<{ message: string }>;
}

interface Listening {
  addEventListener<Type extends keyof EpifieldEventMap>(
    type: Type,
    listener: (event: EpifieldEventMap[Type]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  removeEventListener<Type extends keyof EpifieldEventMap>(
    type: Type,
    listener: (event: EpifieldEventMap[Type]) => void,
    options?: boolean | EventListenerOptions,
  ): void;
}

/** Calls run in the order that they are made, once the scenario has loaded. */
export interface EpifieldMethods {
  /** Loads a scenario, given as an object, JSON or a preset's name, paused at t = 0. It also resumes a checkpoint. */
  load(scenario: object | string): Promise<void>;
  /** Changes a parameter from now on. */
  set(name: string, value: number): Promise<void>;
  play(): Promise<void>;
  pause(): Promise<void>;
  /** Goes back to t = 0, with the parameters as they are. */
  reset(): Promise<void>;
  /** Goes to time `t`, forward or back, at full speed. */
  advanceTo(t: number): Promise<void>;
  snapshot(): Promise<Snapshot>;
  /** The scenario with every change made so far. */
  scenario(): Promise<object>;
}

export type EpifieldSim = Listening & EpifieldMethods & HTMLElement;
export declare const EpifieldSim: new () => EpifieldSim;
