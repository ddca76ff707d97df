import { LitElement, nothing, type PropertyDeclarations } from "lit";
import type { Frame, Info } from "../../generated/types";
import type { Scene } from "../scene";

/** A piece of the element. It draws into its parent's shadow root, and again whenever the scene or its width changes. */
export abstract class Part extends LitElement {
  static override properties: PropertyDeclarations = { scene: { attribute: false } };
  declare scene: Scene;
  /** In CSS pixels; 0 until it has been laid out. */
  protected width = 0;
  #unwatch?: () => void;
  #resize = new ResizeObserver(([entry]) => {
    if (!entry || entry.contentRect.width === this.width) return;
    this.width = entry.contentRect.width;
    // Drawing changes the height, which would call this again within the same frame.
    requestAnimationFrame(() => this.requestUpdate());
  });

  protected abstract draw(info: Info, frame: Frame): unknown;

  /** Called in place of a full redraw for most frames of a playing run. A part that must show each one overrides it. */
  protected follow(): void {}

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  protected override render(): unknown {
    const { info, frame } = this.scene.player;
    return info && frame ? this.draw(info, frame) : nothing;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#unwatch = this.scene.watch((minor) => (minor ? this.follow() : this.requestUpdate()));
    this.#resize.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#unwatch?.();
    this.#resize.disconnect();
  }
}

export function define(name: string, part: CustomElementConstructor): void {
  if (!customElements.get(name)) customElements.define(name, part);
}
