// Small helpers for the page. Text from a file only ever enters it as text.
import { flagOf, renameOptions, settingOf } from '../frontend/flags.js';

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** Replaces a list's choices, and keeps the chosen one if it is still there. */
export function setChoices(select: HTMLSelectElement, choices: [value: string, label: string][]): void {
  const chosen = select.value;
  select.replaceChildren(...choices.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

export function fillTable(table: HTMLElement, [head, ...rows]: string[][]): void {
  table.replaceChildren(
    make('tr', ...head.map((cell) => make('th', cell))),
    ...rows.map((row) => make('tr', ...row.map((cell) => make('td', cell)))),
  );
}

export function fieldOf<Field extends HTMLElement = HTMLInputElement>(form: HTMLFormElement, name: string): Field {
  return form.elements.namedItem(name) as unknown as Field;
}

/** The values of the named fields that are filled in and shown. Those of `numeric` become numbers where they are one. */
export function valuesOf(
  form: HTMLFormElement,
  names: readonly string[],
  numeric: readonly string[],
): Record<string, unknown> {
  const entries = names.flatMap((name): [string, unknown][] => {
    const field = fieldOf(form, name);
    const text = field.value.trim();
    if (text === '' || field.closest('label')?.hidden) return [];
    if (field.tagName === 'SELECT' && /^(true|false)$/.test(text)) return [[name, text === 'true']];
    return [[name, numeric.includes(name) && !Number.isNaN(Number(text)) ? Number(text) : text]];
  });
  return Object.fromEntries(entries);
}

/** The same for fields that take numbers which are separated by commas. */
export function listsOf(form: HTMLFormElement, names: readonly string[]): Record<string, number[]> {
  const entries = Object.entries(valuesOf(form, names, []));
  return Object.fromEntries(entries.map(([name, text]) => [name, String(text).split(',').map(Number)]));
}

/** A message with the page's own names for the options. Those that it has no field for are named as the command's flags. */
export function inPageWords(message: string): string {
  return renameOptions(message, (option) => {
    const fields = document.querySelectorAll(`form:not([hidden]) [name="${option}"], #result [name="${option}"]`);
    const field = [...fields].find((own) => !own.closest('label[hidden]'));
    const size = document.querySelector<HTMLOptionElement>(`form:not([hidden]) [name="by"] option[value="${option}"]`);
    const label =
      field?.closest('label')?.firstChild?.textContent ??
      field?.querySelector('legend')?.textContent?.replace(/ \(.*/, '') ??
      size?.text.replace(/^./, (letter) => letter.toUpperCase());
    return label ? `“${label.trim()}”` : `${flagOf(option)} (on the command line)`;
  });
}

/** A message that stands below the field it is about, or else in its usual place. */
export class ErrorBox {
  private readonly home: Element;

  constructor(
    private readonly box: HTMLElement,
    private readonly form: HTMLFormElement,
  ) {
    this.home = box.previousElementSibling!;
  }

  clear(): void {
    this.box.textContent = '';
    this.home.after(this.box);
    for (const field of this.form.querySelectorAll('[aria-invalid]')) {
      field.removeAttribute('aria-invalid');
      field.removeAttribute('aria-describedby');
    }
  }

  /** `aliases` names the fields that stand for other options. */
  show(message: string, aliases: Record<string, string> = {}): void {
    this.clear();
    this.box.textContent = inPageWords(message);
    const fields = [...message.matchAll(/`([\w.]+)/g)].map(([, option]) =>
      fieldOf<HTMLElement>(this.form, aliases[option] ?? settingOf(option)),
    );
    const field = fields.find((named) => named && !named.closest('[hidden]'));
    if (!field) return;
    field.setAttribute('aria-invalid', 'true');
    field.setAttribute('aria-describedby', this.box.id);
    for (let box = field.closest('details'); box; box = box.parentElement!.closest('details')) box.open = true;
    (field.closest('label') ?? field).after(this.box);
  }
}

export function download(name: string, pieces: Iterable<string | Uint8Array>): void {
  const link = Object.assign(make('a'), {
    href: URL.createObjectURL(new Blob([...pieces] as BlobPart[])),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A figure without a meaning needs none. */
export function showFigures(list: HTMLElement, figures: { name: string; value: string; meaning?: string }[]): void {
  list.replaceChildren(
    ...figures.map(({ name, value, meaning }) => {
      const explanation = meaning ? [Object.assign(make('dd', inPageWords(meaning)), { className: 'meaning' })] : [];
      return make('div', make('dt', name), make('dd', value), ...explanation);
    }),
  );
}

export function showWarnings(box: HTMLElement, warnings: string[]): void {
  box.replaceChildren(
    ...warnings.map((warning) => Object.assign(make('p', inPageWords(warning)), { className: 'warning' })),
  );
}

/** The style sheet shows a label's help below its field. This also gives it to screen readers. */
export function setHelp(label: HTMLElement, help = label.dataset.help!): void {
  label.dataset.help = help;
  label.querySelector('input, select')?.setAttribute('aria-description', help);
}

/** The width for a picture in this box. */
export function widthIn(box: HTMLElement): number {
  return Math.max(280, Math.min(box.clientWidth, 860));
}

/** Empties the field, since a browser reports no change if the same file is chosen again. */
export function takeFiles(field: HTMLInputElement): File[] {
  const files = [...(field.files ?? [])];
  field.value = '';
  return files;
}
