// The header, the heading and the footer.
import { html, nothing, render } from "lit";
import type { Info } from "../generated/types";
import { iconButton } from "../ui/icons";
import { siteUrl } from "../ui/site";
import { recall, remember } from "../ui/storage";
import type { App } from "./app";
import { openGallery } from "./gallery";
import { arrangePage } from "./page/layout";

function header(app: App): unknown {
  const switchTheme = () => {
    document.documentElement.dataset.theme = app.player.display.dark ? "light" : "dark";
    if (!remember("theme", document.documentElement.dataset.theme))
      app.player.report(
        "This browser’s storage is blocked or full, so the theme will last only for this visit.",
      );
  };
  const logo = document.querySelector<HTMLLinkElement>("link[rel=icon]")?.href;
  const button = (label: string, act: () => unknown, kind = "quiet") =>
    html`<button type="button" class=${kind} @click=${app.action(async () => act())}>${label}</button>`;
  return html`
    <a class="brand" href="#${app.home}"><img src=${logo} alt="" width="24" height="24"><span>Epifield</span></a>
    <nav aria-label="Actions">
      ${button("Explore", () => openGallery(app))}
      ${button("Your country", () => app.scene.places?.choose())}
      <button type="button" class="quiet square opener" aria-label="More" aria-expanded="false" aria-controls="menu"><svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="M4 7h16M4 12h16M4 17h16"></path></svg></button>
      <div id="menu">
        ${button("Lessons", async () => (await import("../features/lessons/chooser")).openLessons(app))}
        ${button("Build", () => app.scene.change({ editing: !app.scene.editing }))}
        ${button("Present", async () => (await import("../features/lessons/present")).present(app), "quiet lesser")}
        ${button("Export", async () => (await import("../features/share/export")).openExport(app), "quiet lesser")}
        ${button("Share", async () => (await import("../features/share/share")).openShare(app), "main")}
        ${iconButton("theme", "Switch between light and dark", switchTheme)}
      </div>
    </nav>`;
}

/** On a phone most actions are in a menu, which any click closes. Safari 16 has no popovers. */
function runMenu(opener: HTMLElement, menu: HTMLElement): void {
  const isOpen = () => opener.getAttribute("aria-expanded") === "true";
  const show = (open: boolean, refocus: boolean) => {
    if (isOpen() && refocus) opener.focus();
    opener.setAttribute("aria-expanded", String(open));
  };
  const within = (part: HTMLElement, { target }: Event) => part.contains(target as Node);
  addEventListener("click", (event) => show(within(opener, event) && !isOpen(), within(menu, event)), true);
  addEventListener("keydown", ({ key }) => key === "Escape" && show(false, true));
}

export function drawChrome(app: App): void {
  const part = (selector: string) => document.querySelector(selector) as HTMLElement;
  document.documentElement.dataset.theme = recall("theme") ?? "auto";
  render(header(app), part("header"));
  runMenu(part(".opener"), part("#menu"));
  arrangePage(app);
  const reading = Object.assign(document.createElement("p"), { className: "reading" });
  part("footer").prepend(reading);
  render(html`Read <a href=${siteUrl("article/")}>What does a border do to an epidemic?</a>`, reading);
  let drawn: Info | undefined;
  app.scene.watch(() => {
    if (app.player.info === drawn) return;
    drawn = app.player.info;
    const { title, description, try: suggestion, reference } = drawn?.document ?? {};
    document.title = title ? `${title} · Epifield` : "Epifield";
    part("h1").textContent = title || "Untitled scenario";
    render(
      html`<span>${description}</span> ${suggestion ? html`<strong>${suggestion}</strong>` : nothing}`,
      part(".lede"),
    );
    render(
      html`${suggestion ? html`<p class="description">${description}</p>` : nothing}${reference ? html`<p>${reference.endsWith(".") ? reference : `After ${reference}.`}</p>` : nothing}`,
      part(".source"),
    );
  });
}
