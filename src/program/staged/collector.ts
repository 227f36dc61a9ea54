// Finds the templates of programs that are given node by node.
import { sameItems, type NodeDraft } from './draft.js';
import { layoutOf, type StagedProblem, type Template } from './problem.js';

/** The nodes with one list of variables and rows. A term that only some have is 0 in the others. */
class Family {
  /** Each node's differences from the first, as pairs of a place and a number. */
  private readonly members: { node: number; differences: number[] }[] = [];
  /** The first node's numbers, and a 0 for each term that later nodes have brought. */
  private readonly usual: number[];
  /** For each row, the place of each column's coefficient among those. */
  private readonly terms: Map<number, number>[];
  private readonly firstTerm: number;

  constructor(readonly first: NodeDraft) {
    const { names, rowNames, start, column } = first;
    this.usual = first.allNumbers();
    this.firstTerm = layoutOf(names.length, rowNames.length).coefficient;
    this.terms = rowNames.map(
      (_, row) =>
        new Map(column.slice(start[row], start[row + 1]).map((own, at) => [own, this.firstTerm + start[row] + at])),
    );
  }

  add(node: number, draft: NodeDraft): void {
    const samePattern = sameItems(draft.column, this.first.column) && sameItems(draft.start, this.first.start);
    const numbers = samePattern ? draft.allNumbers() : this.aligned(draft);
    const differences: number[] = [];
    for (let place = 0; place < numbers.length; place++) {
      if (numbers[place] !== this.usual[place]) differences.push(place, numbers[place]);
    }
    this.members.push({ node, differences });
  }

  /** The template, and what writes each node's numbers for its random places. */
  finish(): { template: Template; writeValues(values: Float64Array, valueStart: Int32Array): void } {
    const { usual, terms, members, firstTerm } = this;
    const order = [...usual.keys()].slice(0, firstTerm).concat(terms.flatMap((row) => [...row.values()]));
    const varies = new Uint8Array(usual.length);
    for (const { differences } of members) {
      for (let at = 0; at < differences.length; at += 2) varies[differences[at]] = 1;
    }
    const random = [...order.keys()].filter((place) => varies[order[place]]);
    const entryOf = new Map(random.map((place, entry) => [order[place], entry]));
    const template = this.first.template(random);
    terms.forEach((row, index) => (template.start[index + 1] = template.start[index] + row.size));
    template.column = Int32Array.from(terms.flatMap((row) => [...row.keys()]));
    template.numbers = Float64Array.from(order, (place) => usual[place]);
    const usualValues = Float64Array.from(random, (place) => template.numbers[place]);
    const writeValues = (values: Float64Array, valueStart: Int32Array): void => {
      for (const { node, differences } of members) {
        values.set(usualValues, valueStart[node]);
        for (let at = 0; at < differences.length; at += 2) {
          values[valueStart[node] + entryOf.get(differences[at])!] = differences[at + 1];
        }
      }
    };
    return { template, writeValues };
  }

  /** The numbers of a node with other terms, in the places of `usual`. */
  private aligned(draft: NodeDraft): number[] {
    const numbers = draft.allNumbers().slice(0, this.firstTerm).concat(this.usual.slice(this.firstTerm).fill(0));
    this.terms.forEach((places, row) => {
      for (let entry = draft.start[row]; entry < draft.start[row + 1]; entry++) {
        if (!places.has(draft.column[entry])) places.set(draft.column[entry], this.usual.push(0) - 1);
        numbers[places.get(draft.column[entry])!] = draft.numbers.coefficient[entry];
      }
    });
    return numbers;
  }
}

export type Programs = Pick<StagedProblem, 'templates' | 'templateOf' | 'values' | 'valueStart'>;

/** Room for the values of nodes that have these templates. */
export function programsWith(templates: Template[], templateOf: Int32Array): Programs {
  const valueStart = new Int32Array(templateOf.length + 1);
  templateOf.forEach((index, node) => (valueStart[node + 1] = valueStart[node] + templates[index].random.length));
  return { templates, templateOf, values: new Float64Array(valueStart[templateOf.length]), valueStart };
}

/** Asks for the program of each node in turn. */
export function collectPrograms(nodes: number, draftOf: (node: number) => NodeDraft): Programs {
  const families: Family[] = [];
  const byShape = new Map<string, number>();
  const templateOf = new Int32Array(nodes);
  for (let node = 0; node < nodes; node++) {
    const draft = draftOf(node);
    let index = templateOf[node - 1];
    if (node === 0 || !draft.hasShapeOf(families[index].first)) {
      const shape = JSON.stringify([draft.period, draft.names, draft.integer, draft.rowNames]);
      if (!byShape.has(shape)) byShape.set(shape, families.push(new Family(draft)) - 1);
      index = byShape.get(shape)!;
    }
    families[index].add(node, draft);
    templateOf[node] = index;
  }
  const finished = families.map((family) => family.finish());
  const programs = programsWith(
    finished.map(({ template }) => template),
    templateOf,
  );
  for (const { writeValues } of finished) writeValues(programs.values, programs.valueStart);
  return programs;
}
