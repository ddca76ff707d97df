import { LitElement, type PropertyDeclarations, unsafeCSS } from "lit";
import { define } from "../../element/parts/part";
import shared from "../../element/styles/sheet.css";
import own from "./sheet.css";

/** A box with the element's styles, whose content is drawn for its width. */
export class Pane extends LitElement {
  static override styles = [unsafeCSS(shared), unsafeCSS(own)];
  static override properties: PropertyDeclarations = { draw: { attribute: false } };
  declare draw?: (room: Room) => unknown;
  protected room: Room = { width: 0, em: 13 };
  #resize = new ResizeObserver(([entry]) => {
    const room = {
      width: entry?.contentRect.width ?? 0,
      em: 0.93 * Number.parseFloat(getComputedStyle(this).fontSize),
    };
    if (!room.width || (room.width === this.room.width && room.em === this.room.em)) return;
    this.room = room;
    // Drawing changes the height, which would call this again within the same frame.
    requestAnimationFrame(() => this.requestUpdate());
  });

  override connectedCallback(): void {
    super.connectedCallback();
    this.#resize.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#resize.disconnect();
  }

  protected override render(): unknown {
    return this.draw?.(this.room);
  }
}

/** In CSS pixels: the width to draw in, and the size of the type. */
export interface Room {
  width: number;
  em: number;
}

define("epifield-pane", Pane);
