import { byId } from './dom.js';

/** The command line that repeats what is on the screen, with a button to copy it. Their ids begin with `prefix`. */
export class CommandBox {
  private readonly code: HTMLElement;
  private readonly status: HTMLElement;

  constructor(prefix = '') {
    this.code = byId(`${prefix}command`);
    this.status = byId(`${prefix}copied`);
    byId(`${prefix}copy`).onclick = (): Promise<void> => this.copy();
  }

  show(command: string): void {
    this.code.textContent = command;
    this.status.textContent = '';
  }

  private async copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.code.textContent!);
      this.status.textContent = 'Copied.';
    } catch {
      getSelection()?.selectAllChildren(this.code);
      this.status.textContent = 'Selected; copy it with your keyboard.';
    }
  }
}

/** A file's name as an argument, where a leading dash would make it a flag. */
export function asArgument(name: string): string {
  return name.replace(/^-/, './-');
}

export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, '').replace(/^-+/, '');
}
