/** The page's side of the worker. One question is out at a time, and a newer one of a topic replaces one that waits. */

import type { Answer, Question, Topic } from "../checker/messages.ts";
import type { Program } from "../program.ts";

/** A worker that takes longer is replaced, so that no program can hang the page. */
const LONGEST_ANSWER_SECONDS = 30;

interface Waiting {
  readonly question: Question;
  readonly settle: (answer: Answer | undefined) => void;
}

export class CheckerClient {
  private worker: Worker | undefined;
  private readonly waiting = new Map<Topic, Waiting>();
  private isBusy = false;

  /** Nothing if a newer question has replaced it. */
  ask<T extends Topic>(topic: T, program: Program, offset = 0): Promise<Answer<T> | undefined> {
    return new Promise((resolve) => {
      this.waiting.get(topic)?.settle(undefined);
      this.waiting.set(topic, { question: { topic, program, offset }, settle: resolve as Waiting["settle"] });
      this.sendNext();
    });
  }

  private sendNext(): void {
    const [next] = this.waiting.values();
    if (!next || this.isBusy) return;
    this.waiting.delete(next.question.topic);
    this.isBusy = true;
    const finish = (answer: Answer) => {
      clearTimeout(timer);
      this.isBusy = false;
      next.settle(answer);
      this.sendNext();
    };
    const giveUp = (problem: string) => {
      this.worker?.terminate();
      this.worker = undefined;
      finish({ problem });
    };
    const timer = setTimeout(
      () => giveUp(`the checker was stopped after ${LONGEST_ANSWER_SECONDS} seconds`),
      LONGEST_ANSWER_SECONDS * 1000,
    );
    this.worker ??= new Worker("worker.js");
    this.worker.onmessage = ({ data }: MessageEvent<Answer>) => finish(data);
    this.worker.onerror = ({ message }) => giveUp(`the checker could not run: ${message ?? "its script did not load"}`);
    this.worker.postMessage(next.question);
  }
}
