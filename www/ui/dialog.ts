import { html, render } from "lit";
import { iconButton } from "./icons";

export interface Dialog {
  element: HTMLDialogElement;
  /** Draws its content again. */
  update(): void;
  close(): void;
}

/** Opens a modal dialog, which is removed when it closes. */
export function openDialog(title: string, content: (dialog: Dialog) => unknown, large = false): Dialog {
  const element = document.body.appendChild(document.createElement("dialog"));
  const dialog: Dialog = {
    element,
    update: () =>
      render(
        html`<div class="dialog-title"><h2>${title}</h2>${iconButton("close", "Close", dialog.close)}</div>${content(dialog)}`,
        element,
      ),
    close: () => element.close(),
  };
  element.className = large ? "large" : "";
  element.ariaLabel = title;
  element.addEventListener("close", () => element.remove());
  element.addEventListener("pointerdown", ({ target, clientX, clientY }) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    if (target === element && (clientX < left || clientX > right || clientY < top || clientY > bottom))
      dialog.close();
  });
  dialog.update();
  element.showModal();
  return dialog;
}
