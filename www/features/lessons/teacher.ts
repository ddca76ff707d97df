// A lesson's aims, timing and answers, on one page that prints.
import { html, nothing } from "lit";
import { openDialog } from "../../ui/dialog";
import { jsonFile, save, stem } from "../../ui/save";
import { type Lesson, minutesOf, type Step } from "./lesson";

function plan(step: Step, k: number): unknown {
  return html`<section>
    <h3>${k + 1}. ${step.title} <small>${step.minutes} min</small></h3>
    <dl>
      <dt>Ask</dt><dd>${step.question}</dd>
      <dt>Try</dt><dd>${step.try}</dd>
      <dt>Answer</dt><dd><b>${step.options[step.answer]}.</b> ${step.explain}</dd>
      ${step.teacher ? html`<dt>Note</dt><dd>${step.teacher}</dd>` : nothing}
    </dl>
  </section>`;
}

export function openTeachersPage(lesson: Lesson): void {
  const { element } = openDialog(
    lesson.title,
    () => html`<p>${lesson.summary} Allow ${minutesOf(lesson)} minutes.</p>
      <p class="actions">
        <button type="button" @click=${() => print()}>Print</button>
        <button type="button" @click=${() => save(`${stem(lesson.title)}.json`, jsonFile(JSON.stringify(lesson, null, 2)))}>Save the lesson’s file</button>
      </p>
      ${lesson.aims.length ? html`<h3>Aims</h3><ul>${lesson.aims.map((aim) => html`<li>${aim}</li>`)}</ul>` : nothing}
      ${lesson.steps.map(plan)}
      ${lesson.recap?.length ? html`<h3>Recap</h3><ul>${lesson.recap.map((point) => html`<li>${point}</li>`)}</ul>` : nothing}`,
  );
  element.classList.add("teacher");
}
