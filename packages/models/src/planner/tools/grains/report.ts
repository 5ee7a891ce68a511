import { planNumber, type PlanFigure, type PlanReport, type PlanTable } from '@grindtwin/contracts';
import { agreementPlot, errorFigures, fitTable } from '../forces/fit-report';
import type { GrainsInput } from './inputs';
import { passName, picturesOf } from './pictures';
import type { GrainsPass, GrainsResult } from './run';
import type { Stretch } from './summary';

/** Vibration is called chatter when its RMS is over this share of the depth of cut. A convention. */
const CHATTER_SHARE = 0.1;

/** Less than this is the unevenness that random grains leave on a rigid part. */
const LEAST_STOCK_UM = 0.5;

function firstChatter({ along }: GrainsResult, { depth_um }: GrainsInput): Stretch | undefined {
  return along.find(({ vibration_um }) => vibration_um > CHATTER_SHARE * depth_um);
}

function midSpanAndEnd({ along }: GrainsResult): [Stretch, Stretch] {
  return [along[(along.length - 1) / 2]!, along.at(-1)!];
}

function chatterVerdict(result: GrainsResult, input: GrainsInput): string {
  const most = `${planNumber(Math.max(...result.along.map((at) => at.vibration_um)), 1)} µm RMS`;
  const first = firstChatter(result, input);
  if (!first)
    return `The part vibrates by at most ${most}, which is little beside the depth of cut.`;
  return input.workpiece === 'plate'
    ? `The plate chatters from about ${planNumber(first.position_mm, 0)} mm on, by up to ${most}.`
    : `The part chatters, by up to ${most}.`;
}

function headlineOf(result: GrainsResult, input: GrainsInput): string {
  const [first, last] = [result.passes[0]!, result.passes.at(-1)!];
  const left = ({ stock_left_along_um }: GrainsPass): string => {
    const mostUm = Math.max(...stock_left_along_um);
    return mostUm < LEAST_STOCK_UM ? 'no stock' : `up to ${planNumber(mostUm, 1)} µm of stock`;
  };
  const sentences = [
    `The cut takes ${planNumber(first.mean_normal_n, 0)} N into the surface and leaves ${left(first)}.`,
  ];
  if (last !== first) {
    sentences.push(
      `Spark-out pass ${input.spark_out_passes} takes ${planNumber(last.mean_normal_n, 1)} N and leaves ${left(last)}.`,
    );
  }
  if (input.workpiece !== 'rigid') sentences.push(chatterVerdict(result, input));
  return sentences.join(' ');
}

function plateFigures(result: GrainsResult): PlanFigure[] {
  const [middle, end] = midSpanAndEnd(result);
  const compared = (
    label: string,
    key: keyof Stretch,
    unit: string,
    digits: number,
  ): PlanFigure => ({
    label: `${label}, free end`,
    value: end[key],
    unit,
    digits,
    note: `${planNumber(middle[key], digits)} ${unit} at mid-span`,
  });
  return [
    compared('Mean force', 'mean_normal_n', 'N', 1),
    compared('Peak force', 'peak_normal_n', 'N', 1),
    compared('Vibration', 'vibration_um', 'µm', 2),
  ];
}

function tablesOf({ passes, modes, coefficients: k }: GrainsResult): PlanTable[] {
  const tables: PlanTable[] = [
    {
      title: 'Pass by pass',
      columns: [
        { label: 'Pass' },
        { label: 'Tangential', unit: 'N', digits: 1 },
        { label: 'Normal', unit: 'N', digits: 1 },
        { label: 'Peak normal', unit: 'N', digits: 1 },
        { label: 'Removed', unit: 'mm³', digits: 2 },
        { label: 'Stock left', unit: 'µm', digits: 1 },
      ],
      rows: passes.map((pass, index) => [
        passName(index),
        pass.mean_tangential_n,
        pass.mean_normal_n,
        pass.peak_normal_n,
        pass.removed_mm3,
        pass.stock_left_um,
      ]),
    },
    {
      title: 'Modes of the workpiece',
      columns: [
        { label: 'Frequency', unit: 'Hz', digits: 0 },
        { label: 'Damping ratio' },
        { label: 'Stiffness', unit: 'N/µm' },
      ],
      rows: modes.map((mode) => [mode.frequency_hz, mode.damping_ratio, mode.stiffness_n_um]),
    },
    {
      title: 'Coefficients of a grain',
      columns: [
        { label: 'Direction' },
        { label: 'Rubbing', unit: 'N/mm' },
        { label: 'Cutting', unit: 'N/mm²' },
      ],
      rows: [
        ['Tangential', k.tangential_rubbing_n_mm, k.tangential_cutting_n_mm2],
        ['Radial', k.radial_rubbing_n_mm, k.radial_cutting_n_mm2],
      ],
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

export function report(result: GrainsResult, input: GrainsInput): PlanReport {
  const first = result.passes[0]!;
  const meanFigures: PlanFigure[] = [
    { label: 'Normal force', value: first.mean_normal_n, unit: 'N', digits: 1 },
    { label: 'Tangential force', value: first.mean_tangential_n, unit: 'N', digits: 1 },
    { label: 'Peak normal force', value: first.peak_normal_n, unit: 'N', digits: 1 },
  ];
  return {
    headline: headlineOf(result, input),
    isUnmet: firstChatter(result, input) !== undefined,
    figures: [
      ...(input.workpiece === 'plate' ? plateFigures(result) : meanFigures),
      ...errorFigures(result.fit),
    ],
    pictures: [...picturesOf(result, input), agreementPlot(result.fit, input)],
    tables: [...tablesOf(result), fitTable(result.fit, input)],
  };
}
