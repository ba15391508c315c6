#!/bin/sh
# What `make run` shows: $SONG, or a made-up song, through the command and then through a host.
set -eu

folder=build/vamp
msa install --dir $folder
echo
if [ -n "${SONG:-}" ]; then
    msa segment -- "$SONG"
else
    SONG=build/demo.wav
    msa demo -o $SONG
fi
if command -v vamp-simple-host >/dev/null; then
    printf '\nThe same in vamp-simple-host (start, duration: value label):\n'
    case $SONG in -*) SONG=./$SONG ;; esac
    VAMP_PATH=$folder vamp-simple-host msa-vamp:segmenter "$SONG" 2>build/host.log ||
        cat build/host.log
fi
printf "\nTo use the plugins in Sonic Visualiser: make install\n"
