import { planNumber, SETUP_WORDS, type SurfaceQuantity } from '@grindtwin/contracts';
import { fittedFor, isUntestedSize, untestedFactors, type Job } from '../../../grinding';
import { SETTING_NAMES } from '../coding';
import type { SetupInput } from './inputs';
import { hasMeasuredSettings, measuredJob, predictorOf, QUANTITIES, wordsOf } from './levels';
import { toleranceOf } from './limits';

export function listOf(names: readonly SurfaceQuantity[]): string {
  const labels = [...new Set(names)].map((name) => wordsOf(name).label.toLowerCase());
  return new Intl.ListFormat('en-GB').format(labels);
}

/** Of the surfaces that are in use, which may be the plant's for some errors and the study's for others. */
function extrapolations(input: SetupInput, jobs: Job[], used: SurfaceQuantity[]): string[] {
  const sources = [...new Set(used.map((name) => fittedFor(name, input.surfaces)))];
  const sentences = sources.flatMap((fitted) => {
    const trials = fitted ? 'your trials' : 'the study’s trials';
    const settings = jobs.flatMap((job) =>
      untestedFactors(job, fitted).map(({ setting, lowest, highest }) => {
        const { unit } = SETUP_WORDS[setting];
        const range = `${planNumber(lowest, 3)} to ${planNumber(highest, 3)} ${unit}`;
        return `Extrapolated: a ${SETTING_NAMES[setting].toLowerCase()} of ${planNumber(job[setting])} ${unit} is outside ${trials}, which ran from ${range}.`;
      }),
    );
    const size = `Extrapolated: the study ground 20 mm rollers, and this part is ${input.diameter_mm} mm across.`;
    return isUntestedSize(jobs[0]!, fitted) ? [...settings, size] : settings;
  });
  return [...new Set(sentences)];
}

export function warningsOf(input: SetupInput, entered: Job, found: Job): string[] {
  const limited = QUANTITIES.filter((name) => {
    const { lower, upper } = toleranceOf(name, input);
    return (lower ?? upper) !== undefined;
  });
  const levelOf = (name: SurfaceQuantity): string | undefined => predictorOf(name, input)?.level;
  const borrowed = limited.filter((name) => levelOf(name) === 'study');
  const then = measuredJob(input);
  const isRetilted = [entered, found].some(({ nu_mm }) => nu_mm !== then.nu_mm);
  const isFlatnessFixed = !fittedFor('flatness_um', input.surfaces);
  return [
    ...extrapolations(
      input,
      [entered, found, then],
      limited.length > 0 ? limited : ['height_dev_um'],
    ),
    borrowed.length > 0 &&
      `The level of ${listOf(borrowed)} is that of the study’s machine, not yours. Enter what you measure, or start from a live machine.`,
    QUANTITIES.some((name) => levelOf(name) === 'measured') &&
      !hasMeasuredSettings(input) &&
      'The measured level is taken to be that of the settings entered. To try others, say at which it was measured.',
    input.burn_limit_c === null &&
      'There is no burn limit, so nothing keeps the faces from burning.',
    limited.includes('flatness_um') &&
      isFlatnessFixed &&
      (levelOf('flatness_um')
        ? 'Flatness has no surface, so it is taken to stay as measured.'
        : 'Flatness is not judged: it has no surface, and no measured level.'),
    isRetilted &&
      levelOf('height_dev_um') === 'measured' &&
      'New tilts also move the size, which is not counted here. Dress, and set the size again.',
  ].filter((warning) => warning !== false);
}
