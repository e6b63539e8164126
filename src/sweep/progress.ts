import type { RunnerOptions, SweepProgress } from './options.js';

export interface ProgressDisplay {
  show(progress: SweepProgress): void;
  stop(): void;
}

export async function openProgress(option: RunnerOptions['progress'], start: SweepProgress): Promise<ProgressDisplay> {
  if (typeof option === 'function') return { show: option, stop: () => {} };
  if (option === false || !process.stderr.isTTY) return { show: () => {}, stop: () => {} };
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = '{bar} {value}/{total} variants, {failed} failed, {eta_formatted} to go';
  // Line wrap is left on, since a process that is killed could not turn it back on.
  const bar = new SingleBar({ format, barsize: 30, etaBuffer: 200, linewrap: true }, Presets.shades_classic);
  bar.start(start.total, start.done, { failed: start.failed });
  return { show: ({ done, failed }) => bar.update(done, { failed }), stop: () => bar.stop() };
}
