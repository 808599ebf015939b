package floor

func (m *Model) addCrews() {}
