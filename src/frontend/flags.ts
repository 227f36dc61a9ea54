// The command's flags are the library's option names in kebab case.

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Rewrites the option names that a message has in backticks. */
export function renameOptions(message: string, rename: (option: string) => string): string {
  return message.replace(/`([a-zA-Z]+)(\[\d+\])*`/g, (_, option: string, index = '') => rename(option) + index);
}

function quotedForShell(word: string): string {
  return /^[\w.,:/@%+=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The arguments that say the same as these options, quoted for a POSIX shell. */
export function commandLine(words: string[], options: object): string {
  const flags = Object.entries(options).flatMap(([option, value]) => {
    if (value === undefined) return [];
    if (option === 'where') {
      return Object.entries(value).flatMap(([name, texts]) =>
        [texts].flat().flatMap((text) => ['--where', `${name}=${text}`]),
      );
    }
    if (value === true) return [flagOf(option)];
    if (value === false) return option === 'header' ? ['--no-header'] : [];
    return (
      /^(columns|keep(Max|Min|Labels))$/.test(option) ? [value as string | string[]].flat() : [String(value)]
    ).flatMap((item) => [flagOf(option), item]);
  });
  return ['fantree', ...words, ...flags].map(quotedForShell).join(' ');
}
