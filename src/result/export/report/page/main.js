// Draws the page from its data.

{
  const find = (id) => document.getElementById(id);
  const { signals, convergence, cross_section } = JSON.parse(find("data").textContent);
  find("cross-section").hidden = !cross_section;
  const time = plotWaveforms(find("waveforms"), signals);
  plotSpectra(find("spectra"), signals);
  if (convergence) plotConvergence(find("convergence"), convergence);
  if (cross_section) new CrossSection(find("cross-section"), cross_section, time).showFrame();
}
