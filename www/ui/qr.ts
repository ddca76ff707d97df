import { html, type TemplateResult } from "lit";
import { encode } from "uqr";

/** What the largest code holds. */
const MOST_BYTES = 2953;

/** A QR code that fills the width it is given, or a note if the text is too long for one. */
export function qrCode(text: string): TemplateResult {
  if (new TextEncoder().encode(text).length > MOST_BYTES)
    return html`<p class="note">This link is too long for a QR code.</p>`;
  const { data, size } = encode(text, { ecc: "L", boostEcc: true, border: 4 });
  const squares = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  // Dark on white in either theme, since some cameras can't read the reverse.
  return html`<svg class="qr" viewBox="0 0 ${size} ${size}" role="img" aria-label="QR code of the link">
    <rect width=${size} height=${size} fill="#fff"></rect><path d=${squares.join("")} fill="#000"></path>
  </svg>`;
}
