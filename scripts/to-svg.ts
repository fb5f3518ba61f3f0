export const COLUMNS = 100;
const CELL = { width: 8.4, height: 18 };
const MARGIN = 16;
const PLAIN = "#e6edf3";
const COLOURS: Readonly<Record<string, string>> = {
  31: "#ff7b72",
  32: "#7ee787",
  33: "#e3b341",
  35: "#d2a8ff",
  36: "#56d4dd",
  39: PLAIN,
  0: PLAIN,
};

interface Pen {
  readonly colour: string;
  readonly weight: "bold" | "dim" | "normal";
}

const WEIGHTS: Readonly<Record<string, Pen["weight"]>> = { 1: "bold", 2: "dim", 22: "normal", 0: "normal" };

/** Lines of a terminal, with their colours, as a picture. */
export function toSvg(lines: readonly string[]): string {
  const width = Math.ceil(COLUMNS * CELL.width + 2 * MARGIN);
  const height = lines.length * CELL.height + 2 * MARGIN;
  const rows = lines.map(
    (line, index) =>
      `<text x="${MARGIN}" y="${MARGIN + (index + 0.75) * CELL.height}" xml:space="preserve">${toSpans(line)}</text>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="14">`,
    `<rect width="${width}" height="${height}" rx="8" fill="#0d1117"/>`,
    ...rows,
    "</svg>\n",
  ].join("\n");
}

/** Each line starts plain. */
function toSpans(line: string): string {
  const [first = "", ...styled] = line.split("\u001b[");
  let pen: Pen = { colour: PLAIN, weight: "normal" };
  const spans = [toSpan(first, pen)];
  for (const part of styled) {
    const [, code = "", text = ""] = /^([\d;]*)m(.*)$/s.exec(part) ?? [];
    for (const one of code.split(";")) pen = { colour: COLOURS[one] ?? pen.colour, weight: WEIGHTS[one] ?? pen.weight };
    spans.push(toSpan(text, pen));
  }
  return spans.join("");
}

function toSpan(text: string, { colour, weight }: Pen): string {
  if (text === "") return "";
  const style = { bold: ' font-weight="bold"', dim: ' opacity="0.65"', normal: "" }[weight];
  return `<tspan fill="${colour}"${style}>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</tspan>`;
}
