import { isoDate, type Day, type Environment, type Series } from 'tenorline';
import { Future, type SpotDv01Options } from 'tenorline/instruments';

/** How far back a contract's last price is looked for when it joins the roll. */
const LOOK_BACK_DAYS = 35;

/** The `spotDv01` of the contracts of a roll, blended by their weights, on the dates of `rows`. */
export function rolledDv01(
  env: Environment,
  root: string,
  rows: Series,
  weightsOn: (day: Day) => readonly (readonly [contract: string, weight: number])[],
  options: SpotDv01Options,
): Series {
  const dates = rows.slice(options.startDate, options.endDate);
  const byContract = new Map<string, Series>();
  return dates.map((_, row) => {
    const day = dates.index.day(row);
    return weightsOn(day).reduce((sum, [contract, weight]) => {
      if (!byContract.has(contract)) {
        byContract.set(
          contract,
          Future.of(root, contract, env).spotDv01({ ...options, startDate: isoDate(day - LOOK_BACK_DAYS) }),
        );
      }
      return sum + weight * (byContract.get(contract)!.asOf(isoDate(day)) ?? NaN);
    }, 0);
  });
}
