import type { Characteristic, Machine } from '@grindtwin/contracts';
import { BarePanel, CharacteristicTabs, HOUR_MS, SharedTimeAxis, SignalLane } from '@grindtwin/ui';
import { useSearchParams } from 'next/navigation';
import type { ReactElement } from 'react';
import { useSeries } from '../api/history';

import { showWindow } from '../range/range-control';
import type { Viewport } from '../range/viewport';
import { changeUrl } from '../shell/change-url';
import { signalsInOrder } from '../status/signal-order';
import { MainChart } from './main-chart';

const LANES = 3;

interface ChartsProps {
  machine: Machine;
  characteristic: Characteristic;
  viewport: Viewport;
  stale: boolean;
}

/** The chart of a characteristic, and the signals under it, on one time axis. */
export function Charts({ machine, characteristic, viewport, stale }: ChartsProps): ReactElement {
  const { from, to, live } = viewport;
  const view = machine.characteristics[characteristic];
  const choices = signalsInOrder(machine, ['coolant_temp_c', 'spindle_power_kw', 'wheel_wear_um']);
  const picked = useSearchParams()
    .getAll('signal')
    .filter((name) => choices.includes(name));
  const lanes = [...new Set([...picked, ...choices])].slice(0, LANES);
  const forecasts = live && view !== undefined && view.gauged > 0 && view.forecast.length > 0;

  function pick(lane: string, signal: string): void {
    // Picking what another lane shows swaps the two.
    changeUrl({
      signal: lanes.map((name) => (name === lane ? signal : name === signal ? lane : name)),
    });
  }

  return (
    <BarePanel label="Charts">
      <SharedTimeAxis
        from={from}
        to={to}
        aheadMs={forecasts ? Math.min(HOUR_MS, to - from) : 0}
        onZoom={showWindow}
      >
        <CharacteristicTabs
          views={machine.characteristics}
          selected={characteristic}
          stale={stale}
          onSelect={(name) => {
            changeUrl({ characteristic: name });
          }}
        >
          {view && (
            <MainChart
              machine={machine}
              characteristic={characteristic}
              view={view}
              viewport={viewport}
            />
          )}
        </CharacteristicTabs>
        {lanes.map((signal, index) => (
          <Lane
            key={index}
            machine={machine}
            signal={signal}
            viewport={viewport}
            choices={choices}
            onPick={(next) => {
              pick(signal, next);
            }}
          />
        ))}
      </SharedTimeAxis>
    </BarePanel>
  );
}

interface LaneProps {
  machine: Machine;
  signal: string;
  viewport: Viewport;
  choices: string[];
  onPick: (signal: string) => void;
}

export function Lane({ machine, signal, viewport, choices, onPick }: LaneProps): ReactElement {
  const { data, loading, error } = useSeries(machine, signal, viewport);
  const empty = !loading && data?.buckets.length === 0;
  const message = error
    ? 'Could not be loaded. Trying again…'
    : empty
      ? 'No readings in this range'
      : undefined;
  return (
    <SignalLane
      signal={signal}
      series={data}
      message={message}
      latest={machine.signals[signal]}
      choices={choices}
      onPick={onPick}
    />
  );
}
