const RESPONSES = [
  'height_dev_um',
  'runout_left_um',
  'runout_right_um',
  'parallelism_um',
  'face_temp_left_c',
  'face_temp_right_c',
];

// prettier-ignore
const POINTS = [
  { levels: [-1, -1, -1], runs: [[12, 11, 10, 10, 450, 460], [14, 9, 9, 8, 450, 440], [13, 7, 8, 8, 460, 450]] },
  { levels: [1, -1, -1], runs: [[16, 11, 9, 9, 520, 510], [18, 10, 10, 10, 510, 500], [17, 8, 11, 11, 510, 490]] },
  { levels: [-1, 1, -1], runs: [[37, 15, 15, 15, 570, 580], [38, 12, 11, 10, 580, 590], [41, 17, 17, 17, 590, 600]] },
  { levels: [1, 1, -1], runs: [[42, 16, 16, 16, 670, 660], [40, 12, 12, 10, 670, 670], [43, 16, 18, 14, 660, 660]] },
  { levels: [-1, -1, 1], runs: [[11, 19, 19, 19, 420, 430], [12, 16, 16, 18, 420, 430], [9, 21, 21, 21, 430, 410]] },
  { levels: [1, -1, 1], runs: [[18, 20, 19, 19, 510, 500], [16, 15, 15, 18, 480, 470], [17, 18, 18, 18, 490, 490]] },
  { levels: [-1, 1, 1], runs: [[42, 23, 23, 23, 560, 570], [40, 16, 17, 20, 580, 580], [37, 19, 19, 19, 580, 590]] },
  { levels: [1, 1, 1], runs: [[47, 24, 24, 24, 630, 640], [46, 19, 23, 21, 610, 620], [48, 20, 20, 22, 630, 610]] },
  { levels: [1.215, 0, 0], runs: [[19, 9, 9, 9, 580, 570], [18, 13, 13, 14, 560, 580], [22, 13, 14, 14, 570, 560]] },
  { levels: [-1.215, 0, 0], runs: [[12, 10, 10, 10, 470, 480], [14, 12, 11, 12, 470, 470], [17, 12, 12, 12, 490, 480]] },
  { levels: [0, 1.215, 0], runs: [[48, 18, 18, 18, 660, 650], [50, 14, 14, 16, 640, 640], [53, 17, 16, 16, 650, 620]] },
  { levels: [0, -1.215, 0], runs: [[8, 14, 14, 14, 410, 400], [11, 12, 12, 12, 410, 420], [12, 12, 11, 12, 430, 420]] },
  { levels: [0, 0, 1.215], runs: [[16, 17, 17, 17, 520, 530], [18, 14, 15, 15, 520, 540], [16, 14, 13, 16, 510, 530]] },
  { levels: [0, 0, -1.215], runs: [[18, 17, 18, 18, 530, 540], [17, 12, 14, 14, 550, 560], [16, 12, 12, 10, 550, 540]] },
  { levels: [0, 0, 0], runs: [[21, 11, 16, 16, 560, 550], [18, 12, 13, 13, 540, 530], [19, 16, 12, 15, 510, 520]] },
];

/**
 * The study's experiment, a row for each of 15 points and 3 repeats. The heights at the least stock
 * are unreadable in the source, and were inferred from their printed mean and variance.
 */
export const STUDY_TRIALS: Record<string, number>[] = POINTS.flatMap(({ levels, runs }) =>
  runs.map((readings) => ({
    ...Object.fromEntries(levels.map((level, factor) => [`x${factor + 1}`, level])),
    ...Object.fromEntries(RESPONSES.map((name, column) => [name, readings[column]!])),
  })),
);
