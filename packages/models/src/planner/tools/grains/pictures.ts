import type { PlanPlot, PlanSeries } from '@grindtwin/contracts';
import type { GrainsInput } from './inputs';
import type { GrainsResult } from './run';
import type { Stretch, TracePoint } from './summary';

/** With more passes than this, only the first ones and the last are drawn. */
const MOST_PROFILES = 5;

export function passName(index: number): string {
  return index === 0 ? 'Cut' : `Spark-out ${index}`;
}

function timePlot({ passes }: GrainsResult): PlanPlot {
  const series = (label: string, style: PlanSeries['style'], key: keyof TracePoint): PlanSeries => {
    let startS = 0;
    const points = passes.flatMap(({ trace, duration_s }): PlanSeries['points'] => {
      const pass = trace.map((at) => [startS + at.time_s, at[key]] as const);
      startS += duration_s;
      return [...pass, [startS, null]];
    });
    return { label, style, points };
  };
  return {
    kind: 'plot',
    title: 'Force against time',
    caption: 'The cut, then each spark-out pass. The return strokes are left out.',
    x: { label: 'Time', unit: 's', min: 0 },
    y: { label: 'Force', unit: 'N', min: 0 },
    series: [
      series('Normal, peak', 'guide', 'peak_normal_n'),
      series('Normal', 'line', 'normal_n'),
      series('Tangential', 'line', 'tangential_n'),
    ],
  };
}

export function picturesOf(result: GrainsResult, input: GrainsInput): PlanPlot[] {
  const label = input.workpiece === 'plate' ? 'From the clamp' : 'Along the part';
  const x = { label, unit: 'mm', min: 0, max: input.length_mm };
  const along = (name: string, key: keyof Stretch): PlanSeries[] =>
    (['line', 'dots'] as const).map((style) => ({
      label: name,
      style,
      points: result.along.map((stretch) => [stretch.position_mm, stretch[key]]),
    }));
  const stock: PlanPlot = {
    kind: 'plot',
    title: 'Stock left after each pass',
    caption: 'Below zero, the pass has also taken the tops off the roughness.',
    x,
    y: { label: 'Stock left', unit: 'µm' },
    series: result.passes
      .map(({ stock_left_along_um: leftUm }, index): PlanSeries => ({
        label: passName(index),
        style: 'line',
        points: leftUm.map((um, at) => [((at + 0.5) / leftUm.length) * input.length_mm, um]),
      }))
      .filter((_, index) => index < MOST_PROFILES - 1 || index === input.spark_out_passes),
  };
  const force: PlanPlot = {
    kind: 'plot',
    title: 'Normal force along the first pass',
    x,
    y: { label: 'Normal force', unit: 'N', min: 0 },
    series: [...along('Mean', 'mean_normal_n'), ...along('Peak', 'peak_normal_n')],
  };
  const vibration: PlanPlot = {
    kind: 'plot',
    title: 'Vibration along the first pass',
    x,
    y: { label: 'Vibration, RMS', unit: 'µm', min: 0 },
    series: along('Under the wheel', 'vibration_um'),
  };
  return [timePlot(result), stock, force, ...(input.workpiece === 'rigid' ? [] : [vibration])];
}
