import type { App } from "../app/app";

export function mountAnswers(_app: App): void {}
