import sheet from "./sheet.css";

const styles = new CSSStyleSheet();
styles.replaceSync(sheet);
document.adoptedStyleSheets = [...document.adoptedStyleSheets, styles];
