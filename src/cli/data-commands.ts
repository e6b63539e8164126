import { checkData, type Finding } from '../io/check-data.js';
import { readTable } from '../io/data-table.js';
import { MARKET_FILE_RULES, pickOptions, READ_RULES, type MarketFileOptions, type ReadOptions } from '../io/options.js';
import { inChunks } from '../io/results/write-files.js';
import { envelope } from '../io/results/writers.js';
import { Failure, print, printAll, warn } from './output.js';

export interface ConvertFlags extends ReadOptions {
  readonly layout?: boolean;
}

export interface CheckFlags extends MarketFileOptions {
  readonly spike?: number;
  readonly limit?: number;
  readonly json?: boolean;
  readonly strict?: boolean;
}

export async function convertCommand(file: string, flags: ConvertFlags): Promise<void> {
  const table = readTable(file, pickOptions(flags, READ_RULES));
  const { columns, ...layout } = table.layout;
  table.warnings.forEach(warn);
  if (!flags.layout) {
    const inPercent = columns.filter(({ percent }) => percent).map(({ name }) => `"${name}"`);
    if (inPercent.length > 0) warn(`${file}: ${inPercent.join(', ')} lost its percent signs, and is still in percent.`);
    return printAll(inChunks(table.csvLines()));
  }
  for (const [name, value] of Object.entries(layout)) {
    if (value !== undefined)
      print(`${name.padEnd(12)}${name === 'separator' || name === 'decimal' ? JSON.stringify(value) : value}`);
  }
  print('columns');
  for (const { source, name, role, percent } of columns) {
    print(
      `  ${source}${name === source || role === 'ignored' ? '' : ` → ${name}`} (${role}${percent ? ', percent' : ''})`,
    );
  }
}

const HEADINGS: Readonly<Record<Finding['kind'], string>> = {
  unreadable: 'cannot be read',
  gap: 'gaps',
  closedDay: 'prices on closed days',
  zeroPrice: 'zero or negative prices',
  spike: 'spikes',
  highBelowLow: 'highs below lows',
  outsideRange: 'opens or closes outside the range',
};

function printFindings(findings: readonly Finding[], limit: number): void {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const heading = `${finding.name.replace(/ \d{4}-\d\d$/, '')}: ${HEADINGS[finding.kind]}`;
    if (!groups.get(heading)?.push(finding)) groups.set(heading, [finding]);
  }
  for (const [heading, group] of groups) {
    print(group[0].kind === 'unreadable' ? heading : `${heading} (${group.length})`);
    for (const { name, date, message } of group.slice(0, limit)) {
      print(`  ${[date, !heading.startsWith(`${name}:`) && name, message].filter(Boolean).join('  ')}`);
    }
    if (group.length > limit) print(`  and ${group.length - limit} more`);
  }
  print(
    findings.length === 0
      ? 'Nothing doubtful was found.'
      : `${findings.length} finding${findings.length > 1 ? 's' : ''}.`,
  );
}

export function checkCommand(path: string, flags: CheckFlags): void {
  // The findings list the gaps in full.
  const onWarning = (message: string): void => void (/ calendar, there is /.test(message) || warn(message));
  const findings = checkData(path, { ...pickOptions(flags, MARKET_FILE_RULES), spike: flags.spike, onWarning });
  if (flags.json) print(JSON.stringify({ ...envelope('check'), findings }, null, 2));
  else printFindings(findings, flags.limit ?? 3);
  if (findings.some(({ kind }) => flags.strict || kind === 'unreadable')) throw new Failure();
}
