import type { App } from "../app/app";
import { pickFile } from "../app/file";

/** Lets the gallery and the editor ask for places and data. The dialogs load when they are first wanted. */
export function offerPlaces(app: App): void {
  app.scene.places = {
    choose: app.action(async () => (await import("./chooser")).choosePlace(app)),
    addFile: app.action(async () => {
      const { addData } = await import("./files");
      addData(app, await pickFile(".csv,.tsv,.txt,image/*"));
    }),
  };
}
