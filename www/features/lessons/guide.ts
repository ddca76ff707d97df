// Leads through a lesson: for each step predict, try, explain, with only the controls that the step n
import { html, nothing, render } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { Host } from "../../element/host";
import { iconButton } from "../../ui/icons";
import { prefersStillness } from "../../ui/surroundings";
import { type Lesson, type Step, scenarioOf } from "./lesson";
import { recap, verdict } from "./recap";
import "./styles";

const PHASES = ["Predict", "Try", "Explain"] as const;

/** Sets or removes the attributes that choose an element's parts. */
export function showOnly(app: Host, parts?: { controls: string[]; views: string[] }): void {
  for (const name of ["controls", "views"] as const) {
    if (parts) app.element.setAttribute(name, parts[name].join(",") || "none");
    else app.element.removeAttribute(name);
  }
  app.scene.redraw();
}

/** The way that a clicker's key asks to go, or 0. */
export function pageTurn(event: KeyboardEvent): number {
  if (event.ctrlKey || event.metaKey || event.altKey) return 0;
  return { PageDown: 1, PageUp: -1 }[event.key] ?? 0;
}

export class Guide {
  /** The lesson in progress. */
  static current?: Guide;

  #panel = Object.assign(document.createElement("section"), { className: "guide", ariaLabel: "Lesson" });
  #over = new AbortController();
  /** Counts phases from the start of the lesson. */
  #position = 0;
  #predictions: (number | undefined)[] = [];
  #loading = false;
  #moves: Promise<unknown> = Promise.resolve();
  #before: { fromStart: boolean; forecasting: boolean };

  static start(app: Host, lesson: Lesson): void {
    Guide.current?.end();
    Guide.current = new Guide(app, lesson);
  }

  private constructor(
    private readonly app: Host,
    private readonly lesson: Lesson,
  ) {
    const { element, scene } = app;
    const { signal } = this.#over;
    this.#before = { fromStart: scene.fromStart, forecasting: scene.forecasting };
    // A forecast would give the answer away, and the lesson's numbers are for sliders set from the start.
    scene.change({ fromStart: true, forecasting: false, editing: false, toolsOpen: false, tool: undefined });
    scene.guided = true;
    element.before(this.#panel);
    document.documentElement.classList.add("in-lesson");
    element.addEventListener("load", () => this.#loading || this.end(), { signal });
    addEventListener("keydown", (event) => this.#press(event), { signal, capture: true });
    this.#enqueue(() => this.#enter(0, true));
  }

  get #index(): number {
    return Math.floor(this.#position / PHASES.length);
  }

  get #step(): Step {
    return this.lesson.steps[this.#index] as Step;
  }

  get #phase(): (typeof PHASES)[number] {
    return PHASES[this.#position % PHASES.length] ?? "Predict";
  }

  /** Whether it is at the recap, which follows the last step. */
  get #atEnd(): boolean {
    return this.#index === this.lesson.steps.length;
  }

  /** The scenario stays open, with all its controls. */
  end(): void {
    const hadFocus = this.#panel.matches(":focus-within");
    this.#over.abort();
    this.#panel.remove();
    Guide.current = undefined;
    document.documentElement.classList.remove("in-lesson");
    this.app.scene.guided = false;
    this.app.scene.change(this.#before);
    showOnly(this.app);
    if (hadFocus) document.querySelector<HTMLElement>("header button")?.focus();
  }

  /** Presses that come faster than scenarios load are taken in turn. */
  #enqueue(work: () => Promise<unknown>): void {
    this.#moves = this.#moves
      .then(() => (this.#over.signal.aborted ? undefined : work()))
      .catch((thrown) => this.app.player.report(thrown));
  }

  #turn(by: number): void {
    this.#enqueue(async () => {
      if (by > 0 ? this.#atEnd : this.#position === 0) return;
      await this.#enter(this.#position + by, by < 0);
    });
  }

  #press(event: KeyboardEvent): void {
    // A dialog, and the page outside present mode, keep these keys for scrolling.
    const ours = this.app.scene.presenting || this.#panel.matches(":focus-within");
    if (!pageTurn(event) || !ours || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    this.#turn(pageTurn(event));
  }

  async #enter(position: number, afresh: boolean): Promise<void> {
    this.#position = position;
    if (this.#atEnd) return this.#draw();
    const { controls = [], views = ["maps", "chart"] } = this.#step;
    const predicting = this.#phase === "Predict";
    if (afresh || predicting) await this.#load();
    if (this.#over.signal.aborted) return;
    showOnly(this.app, predicting ? { controls: [], views } : { controls, views: [...views, "transport"] });
    if (this.#phase === "Explain") await this.#solve(false);
    this.#draw();
    if (this.#phase === "Try") await this.#reveal();
  }

  /** On a phone, the instruction goes to the top, to leave room for the picture and the controls. */
  async #reveal(): Promise<void> {
    await this.app.player.settled();
    const below = this.app.element.getBoundingClientRect().top;
    if (below > 0.4 * innerHeight)
      scrollBy(0, (this.#panel.querySelector("h3")?.getBoundingClientRect().top ?? 0) - 12);
  }

  async #load(): Promise<void> {
    const { element } = this.app;
    [this.#loading, this.app.preset] = [true, undefined];
    await element.load(scenarioOf(this.lesson, this.#step)).finally(() => {
      this.#loading = false;
    });
    for (const [name, value] of Object.entries(this.#step.start ?? {})) await element.set(name, value);
  }

  /** Does the step for the class, unless they have done it, so that a clicker alone can give the lesson. */
  async #solve(again: boolean): Promise<void> {
    const { element, player, scene } = this.app;
    await player.settled();
    const defaults = player.info?.defaults ?? [];
    const values = { ...Object.fromEntries(defaults), ...this.#step.start, ...this.#step.solution };
    const unset = Object.entries(values).filter(([name, value]) => scene.valueOf(name) !== value);
    if (!again && unset.length === 0 && (player.playing || player.frame?.goal)) return;
    await element.reset();
    for (const [name, value] of unset) await element.set(name, value);
    if (!prefersStillness()) await element.play();
    else element.advanceTo(player.end).catch(() => {});
  }

  #content(): unknown {
    const [step, index] = [this.#step, this.#index];
    const predicted = this.#predictions[index];
    if (this.#phase === "Predict") {
      const option = (text: string, k: number) =>
        html`<label><input type="radio" name="prediction" .checked=${k === predicted} @change=${() => (this.#predictions[index] = k)}>${text}</label>`;
      return html`<fieldset><legend>${step.question}</legend>${step.options.map(option)}</fieldset>`;
    }
    const yours = predicted === undefined ? undefined : step.options[predicted];
    if (this.#phase === "Try")
      return html`<p>${step.try}</p>${yours ? html`<p class="note">You predicted: ${yours}.</p>` : nothing}`;
    return html`<p class="outcome"><b>${step.options[step.answer]}.</b>
        ${verdict(step, predicted)}</p>
      <p>${step.explain}</p>`;
  }

  #page(): unknown {
    if (this.#atEnd)
      return html`<h3 tabindex="-1">What you found</h3>${recap(this.lesson, this.#predictions)}`;
    const [{ title }, phase] = [this.#step, this.#phase];
    return html`<ol class="phases">${PHASES.map((name) => html`<li aria-current=${name === phase ? "step" : nothing}>${name}</li>`)}</ol>
      <h3 tabindex="-1" aria-label="${phase}: ${title}">${title}</h3>${this.#content()}`;
  }

  /** Draws the present page, and puts the focus on its heading. */
  #draw(): void {
    const [phase, number, { title, steps }] = [this.#phase, this.#index + 1, this.lesson];
    const next = {
      Predict: "Try it",
      Try: "Explain",
      Explain: number < steps.length ? "Next step" : "Recap",
    }[phase];
    const answers = this.#atEnd || phase === "Predict" ? undefined : this.#step.answers;
    render(
      html`<div class="guide-title"><h2>${title} <small>${this.#atEnd ? "Recap" : `Step ${number} of ${steps.length}`}</small></h2>${iconButton("close", "Leave the lesson", () => this.end())}</div>
        ${keyed(this.#position, this.#page())}
        <p class="actions">
          <button type="button" class="quiet" ?disabled=${this.#position === 0} @click=${() => this.#turn(-1)}>Back</button>
          ${phase === "Try" ? html`<button type="button" @click=${() => this.#enqueue(() => this.#solve(true))}>Show me</button>` : nothing}
          <button type="button" class="primary" @click=${() => (this.#atEnd ? this.end() : this.#turn(1))}>${this.#atEnd ? "Finish" : next}</button>
        </p>
        ${answers?.length ? html`<epifield-answers .app=${this.app} .only=${answers}></epifield-answers>` : nothing}`,
      this.#panel,
    );
    this.#panel.querySelector<HTMLElement>("h3")?.focus();
  }
}
