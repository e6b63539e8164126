// Figures for people, the same in every locale. A figure that does not exist is 'n/a'.

export function decimal(value: number, digits = 2): string {
  if (!Number.isFinite(value)) return 'n/a';
  const [whole, fraction] = Math.abs(value).toFixed(digits).split('.');
  const text = whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction === undefined ? '' : `.${fraction}`);
  return value < 0 && /[1-9]/.test(text) ? `-${text}` : text;
}

export const percent = (value: number, digits = 2): string =>
  Number.isFinite(value) ? `${decimal(100 * value, digits)}%` : 'n/a';

/** Cents are left off from 100,000. */
export const money = (value: number): string => decimal(value, Math.abs(value) < 1e5 ? 2 : 0);
