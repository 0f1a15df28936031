// Undo and redo. An action lists the checks that it removed and added, and no others, so that
// undoing it leaves alone what another tab has done since.

function without(checks, others) {
  const gone = new Set(others.map(check => JSON.stringify(check)));
  return checks.filter(check => !gone.has(JSON.stringify(check)));
}

class History {
  done = [];
  undone = [];

  // `onChange` is given each sheet whose checks have changed.
  constructor(onChange) { this.onChange = onChange; }

  // `changes` maps sheets to their new checks. `details` may hold the `proof` that the action is
  // about, and an `undo` and `redo` for whatever else it changed. It takes the place of `merged`.
  perform(changes, details, merged) {
    if (merged && merged === this.done.at(-1)) this.done.pop();
    else merged = undefined;
    const edits = [...changes].map(([sheet, checks]) => {
      const before = merged ? this.#reversed(merged.edits[0]) : sheet.checks;
      this.#store(sheet, checks);
      return {sheet, removed: without(before, checks), added: without(checks, before)};
    });
    this.undone = [];
    this.done.push({edits, ...details});
    return this.done.at(-1);
  }

  undo() { return this.#move(this.done, this.undone, "undo"); }
  redo() { return this.#move(this.undone, this.done, "redo"); }

  #move(from, to, direction) {
    const action = from.pop();
    if (!action) return;
    to.push(action);
    for (const edit of action.edits) {
      const checks = this.#reversed(edit);
      [edit.removed, edit.added] = [edit.added, edit.removed];
      this.#store(edit.sheet, checks);
    }
    action[direction]?.();
    return action;
  }

  #reversed({sheet, removed, added}) { return [...without(sheet.checks, [...added, ...removed]), ...removed]; }

  #store(sheet, checks) {
    sheet.setChecks(checks);
    this.onChange(sheet);
  }
}
