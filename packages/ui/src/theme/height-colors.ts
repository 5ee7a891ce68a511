/** Low to high. Lightness rises throughout, so it reads without colour vision, and in either theme. */
export const HEIGHT_COLORS = [
  '#1d3a78',
  '#20538f',
  '#226ca0',
  '#2b86ab',
  '#3f9fb0',
  '#62b7b3',
  '#8fccb8',
  '#bfe0c4',
  '#ebf3d8',
];
