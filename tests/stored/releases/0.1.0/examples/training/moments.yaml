# ghostplay train examples/training/moments.yaml --set "settings.maps=[DATA/songs]"
version: 1
trainer: moments
out: ../../out/moments
