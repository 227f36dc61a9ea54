// Shares in words.

/** Two digits, rounded up, for a share that is said to be the most. */
export function atMost(share: number): string {
  const unit = 10 ** (Math.floor(Math.log10(Math.max(share, 1e-9))) - 1);
  const percent = 100 * unit * Math.ceil(Math.max(share, 1e-9) / unit - 1e-9);
  return `${percent.toLocaleString('en-US', { maximumSignificantDigits: 2 })}%`;
}

/** Three digits, rounded up, for an amount that is said to be the most. */
export function roundedUp(amount: number): string {
  const unit = 10 ** (Math.floor(Math.log10(amount)) - 2);
  return amount > 0 ? String(Number((unit * Math.ceil(amount / unit - 1e-9)).toPrecision(3))) : '0';
}
