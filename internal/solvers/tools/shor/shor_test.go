package shor

import (
	"bytes"
	"encoding/gob"
	"errors"
	"reflect"
	"slices"
	"testing"
)

func TestATrailSurvivesACheckpoint(t *testing.T) {
	for _, size := range []int{1, 2, 7, 100} {
		var saved bytes.Buffer
		trail, loaded := Begin(slices.Repeat([]float64{1.5}, size), 9), &Trail{}
		if err := errors.Join(gob.NewEncoder(&saved).Encode(trail), gob.NewDecoder(&saved).Decode(loaded)); err != nil || !reflect.DeepEqual(trail, loaded) {
			t.Errorf("size %d: %v", size, err)
		}
	}
}
