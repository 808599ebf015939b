package search

import "testing"

func TestADumpKeepsTheDearestEntriesThatFit(t *testing.T) {
	const entries, room = 50_000, 100_000
	entry := func(i int64) Entry { return Entry{Value: (i - 25_000) << (i % 40), Tag: int32(i%5 - 2)} }
	memo, loaded := NewMemo(4<<20, false), NewMemo(4<<20, false)
	for i := range int64(entries) {
		memo.Put(KeyOf(0, i), Entry{Value: -1}, 0) // outdated at once
		memo.Put(KeyOf(0, i), entry(i), 1<<(i%25+4))
	}
	dump := memo.dump(nil, room)
	if loaded.load(dump); len(dump) > room {
		t.Fatalf("it has %d bytes", len(dump))
	}
	dearest := 0
	for i := range int64(entries) {
		got, found := loaded.Get(KeyOf(0, i))
		if found && (got != entry(i) || i%25 < 20) {
			t.Fatalf("entry %d: got %v, put %v", i, got, entry(i))
		} else if found && i%25 == 24 {
			dearest++
		}
	}
	if dearest < entries/25*99/100 { // a crowded row of slots may lose a few
		t.Errorf("only %d of the dearest are left", dearest)
	}
}
