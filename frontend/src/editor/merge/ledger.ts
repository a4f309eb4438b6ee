export type Side = "mine" | "theirs";
export type Choices = Record<string, Side>;

/** One thing that one side did, in words. */
export interface Change {
  place: string;
  what: string;
}

/** Something that both sides did differently, with what each would make of it. */
export interface Clash extends Record<Side, string> {
  key: string;
  place: string;
}

/** Gathers what a merge meets, and gives it the planner's choices. */
export class Ledger {
  readonly changes: Record<Side, Change[]> = { mine: [], theirs: [] };
  readonly clashes: Clash[] = [];

  constructor(private readonly choices: Choices) {}

  note(side: Side, place: string, what: string) {
    this.changes[side].push({ place, what });
  }

  /** The side that counts. Until there is a choice, that is mine. */
  choose(clash: Clash): Side {
    this.clashes.push(clash);
    return this.choices[clash.key] ?? "mine";
  }
}
