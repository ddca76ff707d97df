// What is in each fold. It loads when the first is opened.
import { data } from "./data";
import { districts } from "./districts";
import { equations } from "./equations";
import { method } from "./method";
import { views } from "./views";
import { whatIf } from "./what-if";

export const contents = {
  "What if": whatIf,
  Districts: districts,
  Views: views,
  Equations: equations,
  Data: data,
  Method: method,
};
