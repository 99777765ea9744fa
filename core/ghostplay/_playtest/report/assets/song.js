// The map's song, which follows the viewer's clock.

const [SLOWEST_HEARD, MOST_DRIFT_S] = [0.25, 0.12];

class Song {
  constructor(audio, base64) {
    Object.assign(this, { audio, base64 });
  }

  follow({ isPlaying, time_s, speed }, isWanted) {
    const { audio } = this;
    if (!isPlaying || !isWanted || speed < SLOWEST_HEARD || time_s < 0 || time_s >= audio.duration) return audio.pause();
    audio.src ||= URL.createObjectURL(new Blob([bytesOf(this.base64)])); // only now, so that the page opens at once
    audio.playbackRate = speed;
    if (!audio.seeking && Math.abs(audio.currentTime - time_s) > MOST_DRIFT_S) audio.currentTime = time_s;
    if (audio.paused) audio.play().catch(() => {}); // a browser may refuse the format, or sound before any click
  }
}
