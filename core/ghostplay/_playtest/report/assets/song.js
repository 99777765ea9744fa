// Plays the map's song in step with the 3D view.

const MIN_AUDIBLE_SPEED = 0.25;
const MAX_DRIFT_S = 0.12;

class Song {
  /** `audio` is an <audio> element, and `base64` is the content of the song's file. */
  constructor(audio, base64) {
    this.audio = audio;
    this.base64 = base64;
  }

  /** Play, pause or seek the audio to match the viewer's state. */
  sync({ isPlaying, time_s, speed }, isEnabled) {
    const { audio } = this;
    const isOutsideSong = time_s < 0 || time_s >= audio.duration; // the duration is NaN until the song is loaded
    if (!isPlaying || !isEnabled || speed < MIN_AUDIBLE_SPEED || isOutsideSong) {
      audio.pause();
      return;
    }
    audio.src ||= URL.createObjectURL(new Blob([decodeBase64(this.base64)])); // lazily, so that the page opens at once
    audio.playbackRate = speed;
    if (!audio.seeking && Math.abs(audio.currentTime - time_s) > MAX_DRIFT_S) audio.currentTime = time_s;
    if (audio.paused) audio.play().catch(() => {}); // a browser may refuse the format, or sound before any click
  }
}
