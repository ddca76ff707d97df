import type { Document } from "../generated/types";
import type { EpifieldSim } from "./epifield-sim";
import type { Link } from "./link";
import type { Player } from "./player";
import type { Scene } from "./scene";

/** What a feature may ask of the app around the element. Features never import the app, or each other. */
export interface Host {
  readonly element: EpifieldSim;
  readonly scene: Scene;
  readonly player: Player;
  /** The preset that the open scenario came from. */
  preset?: string;
  /** Opens a scenario as a new entry in the browser's history, and plays it. */
  open(scenario: () => Promise<Document | string>): Promise<void>;
  /** The open scenario as a link: a preset and its changed values if that says it all. */
  link(): Promise<Link>;
  /** Pauses the run while `dialog` is open. */
  pauseBehind(dialog: HTMLDialogElement): void;
  /** Defines `<epifield-answers>`, and gives the names of the answers that it can show. */
  loadAnswers(): Promise<string[]>;
}
