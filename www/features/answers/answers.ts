// <epifield-answers>: R0 on one line, with the other answers and the studies below it.
import { html, nothing, type PropertyDeclarations } from "lit";
import type { Host } from "../../element/host";
import { define } from "../../element/parts/part";
import type { Info } from "../../generated/types";
import { type Findings, findingsOf, TOPICS, type Topic } from "./findings";
import { Pane } from "./pane";
import { openStudy, STUDIES, type StudyName } from "./studies/studies";
import { diseaseFreeState, topics } from "./topics";

export type AnswerName = Topic | StudyName;
export const ANSWER_NAMES = [...TOPICS, ...Object.keys(STUDIES)] as AnswerName[];

const FOLDED = TOPICS.filter((topic) => topic !== "r0");

class Answers extends Pane {
  static override properties: PropertyDeclarations = {
    app: { attribute: false },
    only: { attribute: false },
  };
  declare app: Host;
  /** The answers to show; by default all, while their tab is open. */
  declare only?: AnswerName[];
  #unwatch?: () => void;

  get #findings(): Findings {
    return findingsOf(this.app);
  }

  get #shown(): Topic[] {
    // While the element shows chosen controls only, it has no slot for this.
    const folded =
      this.app.scene.tab === "Answers" && !this.app.element.hasAttribute("controls") ? FOLDED : [];
    return this.only?.filter((name): name is Topic => name in topics) ?? folded;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#unwatch = this.app.scene.watch((minor) => minor || this.requestUpdate());
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#unwatch?.();
    this.#findings.want(this, []);
  }

  protected override updated(): void {
    this.#findings.want(this, this.isConnected ? this.#shown : []);
  }

  protected override render(): unknown {
    const { info } = this.app.player;
    if (!info) return nothing;
    const shown = this.#shown.map((topic) => topics[topic](this.#findings, info, this.room));
    if (this.only) return html`<div class="stack">${shown}${this.#studies(info)}</div>`;
    return html`${topics.r0(this.#findings, info, this.room)}
      <div class="stack" aria-busy=${this.#findings.busy}>${diseaseFreeState(this.#findings)}${shown}<section><h3>Studies</h3>${this.#studies(info)}</section></div>`;
  }

  #studies(info: Info): unknown {
    const offered = (Object.keys(STUDIES) as StudyName[]).filter(
      (name) => (this.only?.includes(name) ?? true) && STUDIES[name].applies(info, this.#findings.theorems),
    );
    const button = (name: StudyName) =>
      html`<button type="button" aria-haspopup="dialog" @click=${() => openStudy(this.#findings, name)}><span>${STUDIES[name].title}</span> <small>${STUDIES[name].purpose}</small></button>`;
    return offered.length ? html`<div class="studies">${offered.map(button)}</div>` : nothing;
  }
}

define("epifield-answers", Answers);

export function mountAnswers(app: Host): void {
  app.element.append(Object.assign(new Answers(), { app, slot: "answers" }));
}
