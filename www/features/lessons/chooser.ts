// The list of lessons, with a teacher's own after the built-in ones.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { asFault } from "../../engine/errors";
import { decode } from "../../engine/text";
import { openDialog } from "../../ui/dialog";
import { bytesOf, pickFile } from "../../ui/file";
import belt from "./data/belt.json";
import border from "./data/border.json";
import noise from "./data/noise.json";
import patchy from "./data/patchy.json";
import trust from "./data/trust.json";
import wave from "./data/wave.json";
import { Guide } from "./guide";
import { type Lesson, minutesOf, readLesson } from "./lesson";
import { openTeachersPage } from "./teacher";

// JSON modules have looser types than `Lesson`. The tests put each of these through `readLesson`.
const BUILT_IN = [wave, border, belt, noise, patchy, trust] as unknown as Lesson[];

/** By file name, until the page is closed. */
const loaded = new Map<string, Lesson>();

export async function openLessons(app: Host, dropped?: File): Promise<void> {
  const answers = await app.loadAnswers();
  let refusal: string | undefined;
  const load = async (file: File) => {
    try {
      loaded.set(file.name, await readLesson(await decode(await bytesOf(file)), answers));
      refusal = undefined;
    } catch (thrown) {
      refusal = `${file.name}: ${asFault(thrown).message}`;
    }
    dialog.update();
    const added = BUILT_IN.length + [...loaded.keys()].indexOf(file.name);
    if (refusal) dialog.element.querySelector(".alert")?.scrollIntoView({ block: "nearest" });
    else dialog.element.querySelectorAll<HTMLElement>(".lessons .start")[added]?.focus();
  };
  const choose = () => pickFile(".json").then(load);
  const row = (lesson: Lesson) => html`<li>
    <button type="button" class="start" @click=${() => [dialog.close(), Guide.start(app, lesson)]}><b>${lesson.title}</b> <span>${lesson.summary}</span></button>
    <small>${minutesOf(lesson)} min</small>
    <button type="button" class="quiet" aria-label="Teacher’s page: ${lesson.title}" @click=${() => openTeachersPage(lesson)}>Teacher’s page</button>
  </li>`;
  const dialog = openDialog(
    "Lessons",
    () => html`<p>In each step you predict what will happen, try it, and then read why.</p>
      <ol class="lessons">${[...BUILT_IN, ...loaded.values()].map(row)}</ol>
      <p class="actions"><button type="button" @click=${choose}>Load your own lesson…</button><small>To write one, start from the file on any teacher’s page.</small></p>
      ${refusal ? html`<p class="alert refusal" role="alert">${refusal}</p>` : nothing}`,
  );
  if (dropped) await load(dropped);
}
