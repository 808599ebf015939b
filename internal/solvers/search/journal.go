package search

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// grade is an effort on a logarithmic scale, in eight steps to a doubling: its leading bits as a float.
func grade(effort uint32) byte { return byte(math.Float32bits(float32(effort))>>20 - 127<<3) }

func effortOf(grade byte) uint32 { return uint32(math.Float32frombits((uint32(grade) + 127<<3) << 20)) }

// leastGrade is the grade from which entries fit in room, given what those of each grade take.
func leastGrade(sizes *[256]int, room int) (least int) {
	for least = len(sizes); least > 0 && sizes[least-1] <= room; least-- {
		room -= sizes[least-1]
	}
	return least
}

// thinJournal drops outdated entries, and keeps the dearest three quarters at most.
func (s *shard) thinJournal() {
	var counts [256]int
	room, seen := len(s.journal)*3/4, make(map[Key]bool, len(s.journal))
	for i, entry := range slices.Backward(s.journal) {
		if seen[entry.key] {
			s.journal[i].effort = 0
			continue
		}
		seen[entry.key] = true
		counts[grade(entry.effort)]++
	}
	if least := leastGrade(&counts, room); least > 0 {
		s.floor = effortOf(byte(min(least, int(grade(maxEffort)))))
	}
	s.journal = slices.DeleteFunc(s.journal, func(entry slot) bool { return entry.effort < max(s.floor, 1) })
	s.journal = s.journal[max(len(s.journal)-room, 0):]
}

func (entry *slot) appendTo(out []byte) []byte {
	out = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(out, entry.key.High), entry.key.Low)
	return binary.AppendVarint(binary.AppendVarint(append(out, grade(entry.effort)), entry.value), int64(entry.tag))
}

func varintBytes(x int64) int { return bits.Len64(uint64(x^x>>63))/7 + 1 }

// dump appends the dearest of the journals' entries that fit in room.
func (m *Memo) dump(out []byte, room int) []byte {
	var sizes [256]int
	for i := range m.shards {
		for _, entry := range m.shards[i].journal {
			sizes[grade(entry.effort)] += 17 + varintBytes(entry.value) + varintBytes(int64(entry.tag))
		}
	}
	least := min(leastGrade(&sizes, room), int(grade(maxEffort)))
	end := len(out) + room - slotBytes
	for i := range m.shards {
		for _, entry := range m.shards[i].journal {
			if int(grade(entry.effort)) >= least && len(out) <= end {
				out = entry.appendTo(out)
			}
		}
	}
	return out
}

// load reads what dump wrote. The checkpoint's checksum vouches for it.
func (m *Memo) load(data []byte) {
	for len(data) > 0 {
		key, effort := Key{binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])}, effortOf(data[16])
		value, valueBytes := binary.Varint(data[17:])
		tag, tagBytes := binary.Varint(data[17+valueBytes:])
		m.put(slot{key, value, int32(tag), effort})
		data = data[17+valueBytes+tagBytes:]
	}
}
