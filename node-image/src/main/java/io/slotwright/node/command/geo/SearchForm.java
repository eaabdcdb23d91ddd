package io.slotwright.node.command.geo;

/** The spellings of a search, and where each has its key and its first option. */
enum SearchForm {
    RADIUS(1, 6),
    RADIUS_BY_MEMBER(1, 5),
    SEARCH(1, 2),
    SEARCH_AND_STORE(2, 3);

    final int keyIndex;
    final int firstOption;

    SearchForm(int keyIndex, int firstOption) {
        this.keyIndex = keyIndex;
        this.firstOption = firstOption;
    }

    /** Whether options give the center and the shape. */
    boolean hasAreaOptions() {
        return this == SEARCH || this == SEARCH_AND_STORE;
    }
}
