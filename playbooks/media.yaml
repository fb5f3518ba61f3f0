# yaml-language-server: $schema=./playbook.schema.json
version: 1
types:
  cloudflare_calls_sfu_app:
    secrets: [secret]
    importId: { app_id: { from: [uid, app_id] } }
    api:
      permission: "Account: Calls Read"
      get: /accounts/{account_id}/calls/apps/{app_id}
      onCreate: duplicate
      search: { listsWhole: true, idField: uid, keys: [[name]] }

  cloudflare_calls_turn_app:
    secrets: [key]
    importId: { key_id: { from: [uid, key_id] } }
    api:
      permission: "Account: Calls Read"
      get: /accounts/{account_id}/calls/turn_keys/{key_id}
      onCreate: duplicate
      search: { listsWhole: true, idField: uid, keys: [[name]] }

  cloudflare_image:
    api:
      permission: "Account: Images Read"
      get: /accounts/{account_id}/images/v1/{image_id}

  cloudflare_image_variant:
    api:
      permission: "Account: Images Read"
      get: /accounts/{account_id}/images/v1/variants/{variant_id}

  cloudflare_moq_relay:
    secrets: [token_publish_subscribe, token_subscribe]
    importId: { relay_id: { from: [uid, id] } }
    api:
      permission: "Account: Read on MoQ relays"
      get: /accounts/{account_id}/moq/relays/{relay_id}
      search: { idField: uid, keys: [[name]] }

  cloudflare_stream:
    importId: { identifier: { from: [uid, identifier] } }
    noLookup: a video has no name of its own, and the list stops at 1,000
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/{identifier}
      onCreate: duplicate
      search: { listsWhole: true, idField: uid }

  cloudflare_stream_audio_track:
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/{identifier}/audio/{audio_identifier}
      listOnly: true
      search: { items: audio, idField: uid }

  cloudflare_stream_caption_language:
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/{identifier}/captions/{language}

  cloudflare_stream_download:
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/{identifier}/downloads
      onCreate: overwrite

  cloudflare_stream_key:
    secrets: [jwk, pem]
    noLookup: a signing key has no name, and its import ID names only the account

  cloudflare_stream_live_input:
    secrets:
      [
        rtmps.stream_key,
        rtmps.url,
        rtmps_playback.stream_key,
        rtmps_playback.url,
        srt.passphrase,
        srt.url,
        srt_playback.passphrase,
        srt_playback.url,
        web_rtc.url,
        web_rtc_playback.url,
      ]
    importId: { live_input_identifier: { from: [uid, live_input_identifier] } }
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/live_inputs/{live_input_identifier}
      onCreate: duplicate
      search: { items: liveInputs, idField: uid, keys: [[meta.name]] }

  cloudflare_stream_watermark:
    importId: { identifier: { from: [uid, identifier] } }
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/watermarks/{identifier}
      onCreate: duplicate
      search: { listsWhole: true, idField: uid, keys: [[name]] }

  cloudflare_stream_webhook:
    secrets: [secret]
    api:
      permission: "Account: Stream Read"
      get: /accounts/{account_id}/stream/webhook
