import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { toastFailure } from '../core/dialogs.js';
import { capitalised, dateTime, fromNow } from '../core/format.js';

export type View = ComponentChildren;
export type Tone = 'good' | 'bad' | 'warn' | 'busy' | 'calm';

export interface Parent {
  children?: View;
}

export const Badge = ({ tone, children }: Parent & { tone: Tone }): View => (
  <span class={`badge ${tone}`}>{children}</span>
);

export const Notice = ({ tone, lead, children }: Parent & { tone: Tone; lead: string }): View => (
  <p class={`notice ${tone}`}>
    <strong>{lead}</strong> {children}
  </p>
);

export const Empty = ({ children }: Parent): View => <div class="empty">{children}</div>;

export const Working = ({ children }: Parent): View => (
  <Empty>
    <p class="working" role="status">
      {children}
    </p>
  </Empty>
);

export const Muted = ({ children }: Parent): View => <span class="muted">{children}</span>;

export const When = ({ time }: { time: string | null }): View =>
  time ? (
    <time datetime={time} title={dateTime(time)}>
      {fromNow(time)}
    </time>
  ) : (
    <Muted>–</Muted>
  );

export const LinkButton = ({ href, children }: Parent & { href: string }): View => (
  <a class="button" href={href}>
    {children}
  </a>
);

/** Nothing while there is no message, so it also stands for a page that has yet to load. */
export const NotFound = ({ message }: { message?: string }): View =>
  message && (
    <Empty>
      <h1>Not found</h1>
      <p>
        {capitalised(message)}. <a href="#/jobs">Back to the jobs</a>
      </p>
    </Empty>
  );

export const PageHead = ({ title, about, children }: Parent & { title: View; about: View }): View => (
  <header class="page-head">
    <div>
      <h1>{title}</h1>
      <p class="muted">{about}</p>
    </div>
    <div class="actions">{children}</div>
  </header>
);

export const Card = ({ title, tools, children }: Parent & { title: string; tools?: View }): View => (
  <section class="card" aria-label={title}>
    <header>
      <h2>{title}</h2>
      {tools}
    </header>
    {children}
  </section>
);

type ButtonProps = Omit<JSX.IntrinsicElements['button'], 'ref'> & { work(): unknown };

/** It ignores presses while its work is under way, and reports a failure. */
export function Button({ work, ...attributes }: ButtonProps): View {
  const element = useRef<HTMLButtonElement>(null);
  const [isWorking, setWorking] = useState(false);
  useLayoutEffect(() => {
    const button = element.current;
    // A button that goes away leaves the keyboard close to where it was.
    return () => {
      if (button === document.activeElement) button?.closest<HTMLElement>('[tabindex]')?.focus({ preventScroll: true });
    };
  }, []);
  async function press(): Promise<void> {
    if (isWorking || attributes['aria-disabled']) return;
    setWorking(true);
    try {
      await work();
    } catch (error) {
      toastFailure(error);
    } finally {
      setWorking(false);
    }
  }
  return (
    <button
      type="button"
      class="button"
      {...attributes}
      ref={element}
      aria-busy={isWorking || undefined}
      onClick={press}
    />
  );
}

interface ChoicesProps<Value> {
  label: string;
  options: readonly Value[];
  chosen: Value;
  choose(value: Value): unknown;
}

export const Choices = <Value extends string>({ label, options, chosen, choose }: ChoicesProps<Value>): View => (
  <div class="choices" role="group" aria-label={label}>
    {options.map((value) => (
      <button key={value} type="button" aria-pressed={value === chosen} onClick={() => choose(value)}>
        {capitalised(value)}
      </button>
    ))}
  </div>
);

export const Figures = ({ entries }: { entries: [label: string, value: string, tone?: Tone | false][] }): View => (
  <dl class="figures">
    {entries.map(([label, value, tone]) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd class={tone || undefined}>{value}</dd>
      </div>
    ))}
  </dl>
);

type BarProps = JSX.IntrinsicElements['svg'] & { parts: [share: number, tone: Tone][] };

/** Shares of the whole, side by side. Without a role it is only a picture of a figure that stands beside it. */
export function Bar({ parts, ...attributes }: BarProps): View {
  let start = 0;
  const rects = parts.map(([share, tone]) => {
    start += share;
    return <rect class={tone} x={`${(start - share) * 100}%`} width={`${share * 100}%`} height="100%" />;
  });
  return (
    <svg class="bar" aria-hidden={!attributes.role} {...attributes}>
      {rects}
    </svg>
  );
}

interface BarRow {
  name: string;
  about?: string;
  share: number;
  tone: Tone;
  figure: string;
}

export const BarList = ({ rows }: { rows: BarRow[] }): View => (
  <ul class="bar-list">
    {rows.map(({ name, about, share, tone, figure }) => (
      <li key={name}>
        <span class="name">
          <code>{name}</code>
          {about && <Muted> {about}</Muted>}
        </span>
        <span class="figure">{figure}</span>
        <Bar parts={[[share, tone]]} />
      </li>
    ))}
  </ul>
);
