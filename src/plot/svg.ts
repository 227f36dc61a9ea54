// The few SVG elements that the pictures are made of.

export const INK = '#222';
export const GREY = '#8c8c8c';
export const PALE = '#ececec';
export const BLUE = '#1f5fa8';
export const RED = '#c8401e';
/** Distinct in print and for the common kinds of colour blindness, as far as twelve can be. */
export const COLOURS = [
  BLUE,
  RED,
  '#1a8a5a',
  '#e39a00',
  '#7b3fa0',
  '#2aa7c9',
  '#8a5a2b',
  '#d4589b',
  '#6f8f13',
  '#008f8f',
  '#8f1d3f',
  '#5a4fe0',
];

/** A generous width of one character at the size of the labels. */
export const CHARACTER_WIDTH = 6.6;

type Attributes = Record<string, string | number>;
export type Point = [x: number, y: number];

/** Text that is safe anywhere in XML and HTML. XML cannot hold control characters or half a surrogate pair at all. */
export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function rounded(coordinate: number): number {
  return Math.round(coordinate * 10) / 10;
}

export function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : escapeXml(value)}"`,
  );
  return content ? `<${name}${written.join('')}>${content}</${name}>` : `<${name}${written.join('')}/>`;
}

export function text(content: string, x: number, y: number, attributes: Attributes = {}): string {
  return element('text', { x, y, ...attributes }, escapeXml(content));
}

export function shortened(label: string, pixels: number): string {
  const most = Math.max(4, Math.floor(pixels / CHARACTER_WIDTH));
  const characters = [...label];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : label;
}

export function pathData(points: Point[]): string {
  // A single point needs a step of no length to show its round cap.
  return `M${points.map(([x, y]) => `${rounded(x)} ${rounded(y)}`).join(' ')}${points.length === 1 ? 'h0' : ''}`;
}

export function stroke(data: string, colour: string, width: number, opacity = 1): string {
  return element('path', {
    d: data,
    fill: 'none',
    stroke: colour,
    'stroke-width': width,
    ...(opacity < 1 && { 'stroke-opacity': opacity }),
  });
}

export function percent(probability: number): string {
  return `${Number((100 * probability).toPrecision(probability < 0.1 ? 2 : 3))}%`;
}

/** Line widths by probability, with `heaviest` at `widest`. The root keeps rare paths visible. */
export function widthBy(heaviest: number, widest: number, thinnest = 0.7): (probability: number) => number {
  return (probability) => Math.max(thinnest, widest * Math.sqrt(probability / heaviest));
}
