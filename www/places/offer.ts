import type { App } from "../app/app";

/** Lets the gallery and the editor ask for places and data. The dialogs load when they are first wanted. */
export function offerPlaces(app: App): void {
  const attempt = (act: () => Promise<unknown>) => () => act().catch((thrown) => app.player.report(thrown));
  app.scene.places = {
    choose: attempt(async () => (await import("./chooser")).choosePlace(app)),
    addFile: attempt(async () => {
      const { addData, pickFile } = await import("./files");
      addData(app, await pickFile(".csv,.tsv,.txt,image/*"));
    }),
  };
}
