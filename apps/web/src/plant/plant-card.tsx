import type { Machine } from '@grindtwin/contracts';
import { MachineCard } from '@grindtwin/ui';
import Link from 'next/link';
import { memo, useCallback, useState, type ReactElement } from 'react';
import { useSparkline } from '../api/history';
import { worstCharacteristic } from '../status/focus';
import type { MachineStatus } from '../status/machine-status';
import { signalsInOrder } from '../status/signal-order';

/** A machine's card. It is drawn again only when that machine has changed. */
export const PlantCard = memo(function PlantCard({
  machine,
  tone,
  label,
  lead,
}: MachineStatus & { machine: Machine }): ReactElement {
  const [inSight, setInSight] = useState(false);
  const watchSight = useCallback((card: HTMLElement) => {
    const observer = new IntersectionObserver(
      (entries) => {
        setInSight(entries.at(-1)?.isIntersecting ?? false);
      },
      { rootMargin: '150px' },
    );
    observer.observe(card);
    return () => {
      observer.disconnect();
    };
  }, []);
  const characteristic = worstCharacteristic(machine)?.name ?? 'height_dev_um';
  const trend = useSparkline(machine, characteristic, inSight);
  const query = { id: machine.id, ...(characteristic !== 'height_dev_um' && { characteristic }) };
  const advice = tone === 'stale' ? undefined : machine.suggestions[0];

  return (
    <MachineCard
      ref={watchSight}
      machine={machine}
      link={
        <Link href={{ pathname: '/machine/', query }} prefetch={false} title={machine.name}>
          {machine.name}
        </Link>
      }
      tone={tone}
      state={label}
      remark={advice?.action ?? lead}
      characteristic={characteristic}
      trend={trend}
      signals={signalsInOrder(machine, ['coolant_temp_c'])}
    />
  );
});
