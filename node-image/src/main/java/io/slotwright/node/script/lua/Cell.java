package io.slotwright.node.script.lua;

import org.luaj.vm2.LuaValue;

/** A captured variable: a register of its frame until its scope ends, then a place of its own. */
final class Cell {
    private LuaValue[] holder;
    private int position;

    Cell(LuaValue[] registers, int position) {
        this.holder = registers;
        this.position = position;
    }

    Cell(LuaValue value) {
        this(new LuaValue[] {value}, 0);
    }

    LuaValue get() {
        return holder[position];
    }

    void set(LuaValue value) {
        holder[position] = value;
    }

    void detach() {
        holder = new LuaValue[] {get()};
        position = 0;
    }
}
