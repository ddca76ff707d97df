// The Share dialog: a link, or a figure for someone's own page.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { type Link, writeLink } from "../../element/link";
import type { Info } from "../../generated/types";
import { type Dialog, openDialog } from "../../ui/dialog";
import { choice } from "../../ui/fields";
import { qrCode } from "../../ui/qr";
import { reachNote } from "../../ui/reach";
import { jsonFile, save, stem } from "../../ui/save";
import { siteUrl } from "../../ui/site";
import { Figure } from "./figure";
import { elementSnippet, frameSnippet } from "./snippets";

/** Mail and chat programs cut longer links short, or refuse them. */
const LONGEST_LINK = 8000;
/** The padding of the frame's page, above and below together. */
const FRAME_PADDING = 28;

type Kind = "link" | "element" | "frame";
const KINDS: [Kind, string][] = [
  ["link", "Link"],
  ["element", "Element"],
  ["frame", "Iframe"],
];

class Sharing {
  #kind: Kind = "link";
  #said = "";
  #height = 600;
  #preview?: HTMLElement;
  readonly #figure: Figure;
  readonly #dialog: Dialog;
  readonly #resize = new ResizeObserver(() => requestAnimationFrame(() => this.#measure()));

  constructor(
    private readonly info: Info,
    private readonly scenario: string,
    private readonly link: Link,
    private readonly fragment: string,
    private readonly comparing: boolean,
  ) {
    this.#figure = new Figure(info);
    this.#dialog = openDialog("Share", () => this.#draw());
    this.#dialog.element.classList.add("share");
    this.#dialog.element.addEventListener("close", () => this.#resize.disconnect());
  }

  get element(): HTMLDialogElement {
    return this.#dialog.element;
  }

  #changed(said = ""): void {
    this.#said = said;
    this.#dialog.update();
  }

  #measure(): void {
    const height = this.#preview?.offsetHeight;
    if (!height) return;
    this.#height = height + (this.#preview?.hasAttribute("theme") ? 0 : FRAME_PADDING);
    this.#dialog.update();
  }

  #draw(): unknown {
    const show = (kind: Kind) => {
      this.#kind = kind;
      this.element.classList.toggle("embedding", kind !== "link");
      this.#changed();
    };
    const url = `${siteUrl()}#${this.fragment}`;
    const body =
      this.#kind !== "element" && url.length > LONGEST_LINK
        ? this.#tooLong(url)
        : this.#kind === "link"
          ? this.#link(url)
          : this.#embed();
    return html`${choice("Share as", this.#kind, KINDS, show)} ${reachNote(url)} ${body}`;
  }

  #copyable(label: string, text: string, rows: number): unknown {
    const copy = async () => {
      const field = this.element.querySelector("textarea");
      try {
        await navigator.clipboard.writeText(text);
        this.#changed("Copied.");
      } catch {
        field?.focus();
        this.#changed("The browser won’t allow that. The text is selected for you to copy.");
      }
    };
    return html`<div class="copyable">
      <textarea readonly rows=${rows} aria-label=${label} spellcheck="false" .value=${text} @focus=${(event: Event) => (event.target as HTMLTextAreaElement).select()}></textarea>
      <p class="actions"><button type="button" class="primary" @click=${copy}>Copy ${label.toLowerCase()}</button><span role="status">${this.#said}</span></p>
    </div>`;
  }

  #link(url: string): unknown {
    return html`<div class="linked">
      <div>
        <p>The link holds the whole scenario, with your changes${this.comparing ? ", your view and the pinned run" : " and your view"}. Nothing is stored on a server.</p>
        ${this.#copyable("Link", url, 4)}
      </div>
      <div class="code ${url.length > 400 ? "dense" : ""}">${qrCode(url)}</div>
    </div>`;
  }

  #tooLong(url: string): unknown {
    return html`<p>This scenario makes a link of ${url.length.toLocaleString("en")} characters, which mail and chat programs may cut short.
        ${this.#kind === "link" ? "Send its file instead: it opens when dropped on this page." : "Use the element, which takes a scenario of any size, or send the file."}</p>
      <p class="actions"><button type="button" class="primary" @click=${() => save(`${stem(this.info.document.title)}.json`, jsonFile(this.scenario))}>Save the file</button></p>
      ${this.#kind === "link" ? html`<details><summary>Show the link anyway</summary>${this.#copyable("Link", url, 4)}</details>` : nothing}`;
  }

  #embed(): unknown {
    const { options } = this.#figure;
    const [advice, snippet] =
      this.#kind === "element"
        ? ["Paste these two lines into any page that allows scripts.", elementSnippet(this.link, options)]
        : [
            "For learning platforms and blogs. If the second line is stripped, the frame keeps this height.",
            frameSnippet(this.fragment, options, this.#height),
          ];
    return html`<p>${advice}</p>
      ${this.#copyable("Code", snippet, 3)}
      <div class="designer">
        <div>${this.#figure.draw(() => this.#changed())}</div>
        <section class="preview" aria-label="Preview">${this.#previewOf(options)}</section>
      </div>`;
  }

  /** A real element with the snippet's attributes. */
  #previewOf(options: Record<string, string>): HTMLElement {
    // Autoplay acts only as an element starts.
    if (this.#preview?.hasAttribute("autoplay") !== "autoplay" in options) {
      this.#preview = document.createElement("epifield-sim");
      this.#preview.append(
        Object.assign(document.createElement("script"), { type: "application/json", text: this.scenario }),
      );
      this.#resize.disconnect();
      this.#resize.observe(this.#preview);
    }
    const preview = this.#preview;
    for (const name of preview.getAttributeNames()) if (!(name in options)) preview.removeAttribute(name);
    for (const [name, value] of Object.entries(options)) preview.setAttribute(name, value);
    return preview;
  }
}

export async function openShare(app: Host): Promise<void> {
  const { player } = app;
  if (!player.info) throw new Error("There is nothing to share yet. Choose a scenario first.");
  const link = await app.link();
  const { element } = new Sharing(
    player.info,
    await player.scenario(),
    link,
    await writeLink(link),
    Boolean(player.frame?.pinned),
  );
  app.pauseBehind(element);
}
