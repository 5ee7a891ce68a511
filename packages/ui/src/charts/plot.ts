import type { ScaleLinear } from 'd3-scale';
import { createContext, useContext } from 'react';

/** The area inside a chart's axes, in px, and the scales that map time and value onto it. */
export interface Plot {
  left: number;
  right: number;
  top: number;
  bottom: number;
  x: ScaleLinear<number, number>;
  y: ScaleLinear<number, number>;
}

export const PlotContext = createContext<Plot | null>(null);

export function usePlot(): Plot {
  const plot = useContext(PlotContext);
  if (!plot) throw new Error('A chart layer must be inside a TimeChart');
  return plot;
}
