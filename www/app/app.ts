// The page around the element: what is open in it, and how it is opened.
import { type EpifieldSim, inTurn, sceneOf } from "../element/epifield-sim";
import type { Host } from "../element/host";
import { changedValues, type Link, readLink } from "../element/link";
import type { Player } from "../element/player";
import type { Scene } from "../element/scene";
import { decode, presetText } from "../engine/text";
import type { Document, Edit } from "../generated/types";
import { bytesOf } from "../ui/file";
import { prefersStillness } from "../ui/surroundings";
import { Keeper } from "./keeper";

export const LANDING = "signorini-sir";
const SAVE_AFTER_MILLISECONDS = 400;
/** Enough of a file to tell its kind. */
const TELLING_BYTES = 4000;
const BLANK: Document = {
  version: 1,
  title: "My model",
  domain: { shape: "rectangle", x: [0, 1], y: [0, 1], nodes: [65, 65] },
  compartments: [{ name: "S", initial: 1 }],
  time: { end: 60 },
};

export class App implements Host {
  readonly scene: Scene;
  readonly player: Player;
  preset?: string;
  readonly #keeper: Keeper;
  #saving = 0;
  /** How many links are being followed. Until they have opened, the run on show is another address's. */
  #following = 0;
  #savedRevision = -1;

  constructor(
    readonly element: EpifieldSim,
    /** The fragment that opens when the address has none. */
    readonly home = LANDING,
  ) {
    this.scene = sceneOf(element);
    this.player = this.scene.player;
    this.#keeper = new Keeper(this.player, home);
    element.addEventListener("change", () => this.#saveSoon());
    // A change of view sends no event.
    this.scene.watch(() => (this.player.info?.revision ?? 0) > this.#savedRevision && this.#saveSoon());
    element.addEventListener("load", () => this.#saveSoon());
  }

  /** Opens what a link's fragment names, and plays it. A bad link says so, and opens nothing else. */
  async follow(fragment: string): Promise<void> {
    this.#keeper.leave();
    this.#following++;
    const opened = await this.#open(async () => {
      const work = await this.#keeper.recall(fragment || this.home);
      const link = work?.scenario ? { json: work.scenario } : await readLink(fragment || this.home);
      if ("json" in link) return this.player.load(async () => link.json, [], work?.undo);
      const values = link.values.map(
        ([name, value]): Edit => ({ kind: "set", name, value, continues: false }),
      );
      await this.player.load(() => presetText(link.preset), values, work?.undo);
      return link.preset;
    });
    this.#following--;
    // The run that carries on mustn't be written over the work that was refused.
    if (!opened) this.#keeper.leave();
  }

  /** Goes to a fragment, as a new entry in the browser's history. */
  visit(fragment: string): Promise<void> {
    history.pushState(null, "", `#${fragment}`);
    return this.follow(fragment);
  }

  async open(scenario: () => Promise<Document | string>): Promise<void> {
    await this.#open(async () => {
      const given = await scenario();
      await this.player.load(async () => (typeof given === "string" ? given : JSON.stringify(given)));
      this.#keeper.leave();
      history.pushState(null, "");
    });
  }

  /** Tells whether it opened. */
  #open(load: () => Promise<unknown>): Promise<boolean> {
    return inTurn(this.element, async () => {
      const preset = await load();
      this.preset = typeof preset === "string" ? preset : undefined;
      const { poster } = this.player.view;
      if (!prefersStillness()) this.player.play();
      // A checkpoint stays at its own time.
      else if (poster && !this.player.frame?.t) await this.player.edit({ kind: "seek", t: poster }, true);
    }).then(
      () => true,
      () => {
        // The element shows a refusal itself, and the address keeps the link that caused it.
        clearTimeout(this.#saving);
        return false;
      },
    );
  }

  async startBlank(): Promise<void> {
    await this.open(async () => BLANK);
    this.scene.change({ editing: true });
  }

  /** `act` as a listener, which shows a failure instead of throwing it. */
  action(act: () => Promise<unknown>): () => Promise<unknown> {
    return () => act().catch((thrown) => this.player.report(thrown));
  }

  /** Opens a scenario, a checkpoint, a lesson, a map or data. */
  openFiles(files: File[]): Promise<unknown> {
    return this.action(async () => {
      const { addFile, withCompanions } = await import("../features/places/files");
      const [file, companions] = withCompanions(files);
      const start = await decode(await bytesOf(file.slice(0, TELLING_BYTES)));
      if (/^\s*\{\s*"lesson"\s*:/.test(start))
        return (await import("../features/lessons/chooser")).openLessons(this, file);
      if (this.player.info && (await addFile(this, file, companions, start))) return;
      await this.open(async () => decode(await bytesOf(file)));
    })();
  }

  async link(): Promise<Link> {
    const [scenario, name] = [JSON.parse(await this.player.scenario()) as Document, this.preset];
    const preset =
      name && (await this.player.ask(async (engine) => engine.normalise(await presetText(name))));
    const values = preset ? changedValues(scenario, JSON.parse(preset)) : undefined;
    return name && values ? { preset: name, values } : { json: JSON.stringify(scenario) };
  }

  async loadAnswers(): Promise<string[]> {
    return (await import("../features/answers/answers")).ANSWER_NAMES;
  }

  pauseBehind(dialog: HTMLDialogElement): void {
    if (!this.player.playing) return;
    this.player.pause();
    dialog.addEventListener("close", () => this.player.play());
  }

  #saveSoon(): void {
    this.#savedRevision = this.player.info?.revision ?? 0;
    clearTimeout(this.#saving);
    const save = async () => {
      if (this.scene.held.size > 0 || this.#following > 0) return this.#saveSoon();
      if (this.player.info) await this.#keeper.save(() => this.link());
    };
    this.#saving = setTimeout(this.action(save), SAVE_AFTER_MILLISECONDS);
  }
}
